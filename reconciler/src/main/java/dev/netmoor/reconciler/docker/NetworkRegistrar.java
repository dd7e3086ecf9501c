package dev.netmoor.reconciler.docker;

import com.github.dockerjava.transport.DockerHttpClient.Request.Method;
import dev.netmoor.model.Problem;
import dev.netmoor.model.ProblemCode;
import dev.netmoor.model.inventory.Inventory;
import dev.netmoor.model.inventory.Network;
import dev.netmoor.model.plan.Cause;
import dev.netmoor.model.plan.Desired;
import dev.netmoor.model.plan.Trouble;
import dev.netmoor.model.resource.Marks;
import dev.netmoor.model.settings.Policy;
import dev.netmoor.policies.network.Registrations;
import dev.netmoor.policies.parse.NetworkOptions;
import dev.netmoor.reconciler.loop.Companion;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import reactor.core.publisher.Mono;

/** Has Docker create and remove the networks of the policy file. Docker calls the driver back, so the loop does not wait for it. */
public final class NetworkRegistrar implements Companion {
    private static final Duration PAUSE_AFTER_A_REFUSAL = Duration.ofSeconds(5);

    private final Set<String> underWay = ConcurrentHashMap.newKeySet();
    private final Map<String, Trouble> refusals = new ConcurrentHashMap<>();
    private volatile @Nullable DockerSource docker;
    private volatile Runnable onNews = () -> {};

    /** Until then, the daemon is no driver. */
    public void start(DockerSource source, Runnable listener) {
        onNews = listener;
        docker = source;
    }

    @Override
    public List<Problem> follow(Inventory inventory, Desired desired) {
        Registrations due = Registrations.of(inventory, desired.engine());
        Map<String, Cause> causes = new LinkedHashMap<>();
        for (Network network : due.toRemove()) {
            causes.put(network.name(), Cause.ofNetwork(null, network));
            ask(
                    network.name(),
                    api -> api.transport().change(Method.DELETE, api.prefix() + "/networks/" + network.id(), Map.of()));
        }
        for (Policy.Declared declared : due.toCreate()) {
            causes.put(declared.network().name(), Cause.ofDeclared(declared));
            ask(
                    declared.network().name(),
                    api -> api.transport()
                            .change(Method.POST, api.prefix() + "/networks/create", requestFor(declared)));
        }
        refusals.keySet().retainAll(causes.keySet());
        return Stream.concat(
                        due.problems().stream(),
                        causes.entrySet().stream().map(each -> problemOf(each.getKey(), each.getValue())))
                .toList();
    }

    private Problem problemOf(String name, Cause cause) {
        if (docker == null) {
            return cause.notice(
                    ProblemCode.PLUGIN_DISABLED,
                    "Docker cannot use the network " + name + " while --plugin-socket is off",
                    "use the setting networks, or turn it on");
        }
        Trouble refusal = refusals.get(name);
        return refusal == null
                ? cause.pending(
                        ProblemCode.NETWORK_PENDING,
                        "Docker is yet to be told of the change to the network " + name,
                        "if that lasts, see that dockerd runs")
                : cause.error(ProblemCode.NETWORK_REFUSED, refusal.cause(), refusal.cure());
    }

    private void ask(String name, Function<EngineApi, Mono<Void>> request) {
        DockerSource source = docker;
        if (source != null && underWay.add(name)) {
            source.api()
                    .flatMap(request)
                    .onErrorResume(DockerException.class, refusal -> {
                        refusals.put(name, refusal.trouble());
                        onNews.run();
                        return Mono.delay(PAUSE_AFTER_A_REFUSAL).then();
                    })
                    .doFinally(end -> underWay.remove(name))
                    .subscribe();
        }
    }

    private static Map<String, Object> requestFor(Policy.Declared declared) {
        Network network = declared.network();
        List<Map<String, String>> pools = network.subnets().stream()
                .map(subnet -> Map.of(
                        "Subnet",
                        subnet.block().toString(),
                        "Gateway",
                        subnet.gatewayOrFirst().toString()))
                .toList();
        return Map.of(
                "Name",
                network.name(),
                "CheckDuplicate",
                true,
                "Driver",
                Marks.NAME,
                "Internal",
                network.internal(),
                "EnableIPv6",
                declared.ipv6(),
                "IPAM",
                Map.of("Driver", Marks.NAME, "Config", pools),
                "Options",
                NetworkOptions.of(network));
    }
}

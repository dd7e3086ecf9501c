package dev.netmoor.reconciler.sync;

import com.github.dockerjava.transport.DockerHttpClient.Request.Method;
import dev.netmoor.model.desired.Desired;
import dev.netmoor.model.docker.Network;
import dev.netmoor.model.inventory.Inventory;
import dev.netmoor.model.problem.ErrorDetail;
import dev.netmoor.model.problem.Problem;
import dev.netmoor.model.problem.ProblemCode;
import dev.netmoor.model.problem.Provenance;
import dev.netmoor.model.resource.Marks;
import dev.netmoor.model.settings.PolicyFile;
import dev.netmoor.policies.driver.DockerNetworkDiff;
import dev.netmoor.policies.parse.setting.NetworkOptions;
import dev.netmoor.reconciler.source.docker.DockerException;
import dev.netmoor.reconciler.source.docker.DockerSource;
import dev.netmoor.reconciler.source.docker.EngineApi;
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
public final class DockerNetworkSyncer implements ExternalSyncer {
    private static final Duration PAUSE_AFTER_A_REFUSAL = Duration.ofSeconds(5);

    private final Set<String> inFlight = ConcurrentHashMap.newKeySet();
    private final Map<String, ErrorDetail> refusals = new ConcurrentHashMap<>();
    private volatile @Nullable DockerSource docker;
    private volatile Runnable onNews = () -> {};

    /** Until then, the daemon is no driver. */
    public void start(DockerSource source, Runnable listener) {
        onNews = listener;
        docker = source;
    }

    @Override
    public List<Problem> sync(Inventory inventory, Desired desired) {
        DockerNetworkDiff due = DockerNetworkDiff.of(inventory, desired.docker());
        Map<String, Provenance> causes = new LinkedHashMap<>();
        for (Network network : due.toRemove()) {
            causes.put(network.name(), Provenance.ofNetwork(null, network));
            ask(
                    network.name(),
                    api -> api.transport().change(Method.DELETE, api.prefix() + "/networks/" + network.id(), Map.of()));
        }
        for (PolicyFile.DeclaredNetwork declared : due.toCreate()) {
            causes.put(declared.network().name(), Provenance.ofDeclared(declared));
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

    private Problem problemOf(String name, Provenance cause) {
        if (docker == null) {
            return cause.notice(
                    ProblemCode.PLUGIN_DISABLED,
                    "Docker cannot use the network " + name + " while --plugin-socket is off",
                    "use the setting networks, or turn it on");
        }
        ErrorDetail refusal = refusals.get(name);
        return refusal == null
                ? cause.pending(
                        ProblemCode.NETWORK_PENDING,
                        "Docker is yet to be told of the change to the network " + name,
                        "if that lasts, see that dockerd runs")
                : cause.error(ProblemCode.NETWORK_REFUSED, refusal.cause(), refusal.cure());
    }

    private void ask(String name, Function<EngineApi, Mono<Void>> request) {
        DockerSource source = docker;
        if (source != null && inFlight.add(name)) {
            source.api()
                    .flatMap(request)
                    .onErrorResume(DockerException.class, refusal -> {
                        refusals.put(name, refusal.detail());
                        onNews.run();
                        return Mono.delay(PAUSE_AFTER_A_REFUSAL).then();
                    })
                    .doFinally(end -> inFlight.remove(name))
                    .subscribe();
        }
    }

    private static Map<String, Object> requestFor(PolicyFile.DeclaredNetwork declared) {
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

package dev.netmoor.reconciler.sync;

import dev.netmoor.model.desired.Desired;
import dev.netmoor.model.docker.Network;
import dev.netmoor.model.inventory.Inventory;
import dev.netmoor.model.problem.ErrorDetail;
import dev.netmoor.model.problem.Problem;
import dev.netmoor.model.problem.ProblemCode;
import dev.netmoor.model.resource.Marks;
import dev.netmoor.model.settings.PolicyFile;
import dev.netmoor.policies.parse.setting.NetworkOptions;
import dev.netmoor.reconciler.plan.NetworkAction;
import dev.netmoor.reconciler.plan.NetworkPlan;
import dev.netmoor.reconciler.source.docker.DockerException;
import dev.netmoor.reconciler.source.docker.DockerSource;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import reactor.core.publisher.Mono;

/**
 * Executes a {@link NetworkPlan}. Docker calls the driver back during each request, so the loop must not wait for it.
 */
public final class DockerNetworkSyncer implements ExternalSyncer {
    private static final Duration RETRY_DELAY = Duration.ofSeconds(5);

    private final Set<String> inFlight = ConcurrentHashMap.newKeySet();
    private final Map<String, ErrorDetail> failures = new ConcurrentHashMap<>();
    private volatile @Nullable DockerSource docker;
    private volatile Runnable onFailure = () -> {};

    /** Enables the syncer. The daemon calls this only if it is Docker's network driver. */
    public void start(DockerSource source, Runnable failureListener) {
        onFailure = failureListener;
        docker = source;
    }

    public boolean isEnabled() {
        return docker != null;
    }

    @Override
    public List<Problem> sync(Inventory inventory, Desired desired) {
        NetworkPlan plan = NetworkPlan.of(inventory, desired);
        plan.actions().forEach(this::execute);
        failures.keySet()
                .retainAll(plan.actions().stream().map(NetworkAction::target).toList());
        return Stream.concat(plan.problems().stream(), plan.actions().stream().map(this::problemOf))
                .toList();
    }

    private Problem problemOf(NetworkAction action) {
        String name = action.target();
        if (!isEnabled()) {
            return action.provenance()
                    .notice(
                            ProblemCode.PLUGIN_DISABLED,
                            "Docker cannot use the network " + name + " while --plugin-socket is off",
                            "use the netmoor.networks label, or enable --plugin-socket");
        }
        ErrorDetail failure = failures.get(name);
        return failure == null
                ? action.provenance()
                        .pending(
                                ProblemCode.NETWORK_PENDING,
                                "Docker has not yet applied the change to the network " + name,
                                "if this persists, check that dockerd is running")
                : action.provenance().error(ProblemCode.NETWORK_REFUSED, failure.cause(), failure.cure());
    }

    private void execute(NetworkAction action) {
        DockerSource source = docker;
        String name = action.target();
        if (source != null && inFlight.add(name)) {
            source.api()
                    .flatMap(api -> action instanceof NetworkAction.Create create
                            ? api.createNetwork(requestFor(create.declared()))
                            : api.removeNetwork(
                                    ((NetworkAction.Remove) action).network().id()))
                    .onErrorResume(DockerException.class, failure -> {
                        failures.put(name, failure.detail());
                        onFailure.run();
                        return Mono.delay(RETRY_DELAY).then();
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

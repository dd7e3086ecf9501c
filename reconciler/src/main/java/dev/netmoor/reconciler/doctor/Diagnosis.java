package dev.netmoor.reconciler.doctor;

import com.fasterxml.jackson.annotation.JsonProperty;
import dev.netmoor.reconciler.dryrun.HostState;
import java.net.URI;
import java.nio.file.Path;
import java.util.List;
import java.util.function.Supplier;
import java.util.stream.Stream;

/**
 * The findings of all checks.
 *
 * @param healthy true if no finding is a warning or an error
 */
public record Diagnosis(
        @JsonProperty("healthy") boolean healthy,
        @JsonProperty("findings") List<Finding> findings) {
    private static final List<Check> CHECKS = List.of(
            new PrivilegesCheck(),
            new KernelCheck(),
            new EngineCheck(),
            new FirewallCheck(),
            new FirewalldCheck(),
            new DockerRulesCheck(),
            new ForwardingCheck(),
            new BridgeFilteringCheck(),
            new SubnetsCheck(),
            new PoolsCheck(),
            new MtuCheck(),
            new EndpointsCheck(),
            new SharedNetworksCheck());

    /** Runs the checks on this host. It changes nothing. */
    public static Diagnosis ofThisHost(URI docker, Path socket, Path stateDirectory, Supplier<HostState> hostState) {
        Facts facts = Facts.gather(docker);
        return of(
                facts,
                List.of(
                        new ExposedPortsCheck(facts.ifPrivileged(hostState)),
                        new RuntimeCheck(
                                socket, stateDirectory, Probed.attempt(RuntimeCheck.Surroundings::ofContainerd))));
    }

    static Diagnosis of(Facts facts) {
        return of(facts, List.of());
    }

    private static Diagnosis of(Facts facts, List<Check> more) {
        List<Finding> findings = Stream.concat(CHECKS.stream(), more.stream())
                .flatMap(check -> check.run(facts).stream())
                .toList();
        return new Diagnosis(findings.stream().noneMatch(Finding::needsAction), findings);
    }
}

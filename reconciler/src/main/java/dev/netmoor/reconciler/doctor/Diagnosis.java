package dev.netmoor.reconciler.doctor;

import com.fasterxml.jackson.annotation.JsonProperty;
import java.net.URI;
import java.util.List;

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
    public static Diagnosis ofThisHost(URI docker) {
        return of(Facts.gather(docker));
    }

    static Diagnosis of(Facts facts) {
        List<Finding> findings =
                CHECKS.stream().flatMap(check -> check.run(facts).stream()).toList();
        return new Diagnosis(findings.stream().noneMatch(Finding::needsAction), findings);
    }
}

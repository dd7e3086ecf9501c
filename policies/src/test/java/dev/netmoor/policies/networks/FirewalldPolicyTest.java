package dev.netmoor.policies.networks;

import static org.assertj.core.api.Assertions.assertThat;

import dev.netmoor.model.desired.DesiredResource;
import dev.netmoor.model.host.FirewalldFacts;
import dev.netmoor.model.problem.ErrorDetail;
import dev.netmoor.model.problem.ProblemSource;
import dev.netmoor.model.resource.Scope;
import dev.netmoor.model.resource.networks.ZoneBinding;
import dev.netmoor.policies.TestHost;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

class FirewalldPolicyTest {
    private final TestHost host = new TestHost();

    @BeforeEach
    void declareNetworks() {
        host.policy("""
                networks:
                  backend: {subnets: 10.40.0.0/24}
                  east: {type: routed, subnets: 10.41.0.0/24}
                  west: {type: routed, subnets: 10.42.0.0/24}
                  lan: {type: macvlan, parent: eth0, subnets: 192.168.20.0/24}
                """);
    }

    @Test
    void aHostWithoutFirewalldNeedsNoZone() {
        assertThat(bindings()).isEmpty();
        assertThat(host.problems()).noneMatch(problem -> problem.contains("firewalld"));
    }

    @Test
    void bridgesAndOneWildcardForRoutedNetworksAreBound() {
        host.firewalld = new FirewalldFacts("trusted", null);

        assertThat(host.onHost(ZoneBinding.class))
                .containsExactlyInAnyOrder(
                        "firewalld zone trusted for nm-backend", "firewalld zone trusted for vethnm+");
    }

    @Test
    void untilFirewalldHasAnsweredNothingIsAddedOrRemoved() {
        host.firewalld = new FirewalldFacts(null, null);

        assertThat(bindings()).isNotEmpty().allMatch(binding -> binding.mode() == DesiredResource.Mode.KEEP);
        assertThat(host.problems()).noneMatch(problem -> problem.contains("firewalld"));
    }

    @Test
    void anObstacleIsAProblemOfTheHostAndNotOfTheNetwork() {
        host.firewalld = new FirewalldFacts("docker", new ErrorDetail("it hangs", "restart it"));

        assertThat(bindings()).isNotEmpty().allMatch(binding -> binding.mode() == DesiredResource.Mode.KEEP);
        assertThat(host.desired().problems())
                .filteredOn(problem -> problem.cause().equals("it hangs"))
                .hasSize(3)
                .allMatch(problem -> problem.source().equals(ProblemSource.of(ProblemSource.Type.HOST)));
    }

    private List<DesiredResource> bindings() {
        return host.desired().in(Scope.HOST).stream()
                .filter(desired -> desired.resource() instanceof ZoneBinding)
                .toList();
    }
}

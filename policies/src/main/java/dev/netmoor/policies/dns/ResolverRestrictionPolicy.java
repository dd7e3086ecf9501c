package dev.netmoor.policies.dns;

import dev.netmoor.model.desired.DesiredResource;
import dev.netmoor.model.problem.ProblemCode;
import dev.netmoor.model.resource.dns.ResolverFilter;
import dev.netmoor.model.settings.Key;
import dev.netmoor.policies.api.Policy;
import dev.netmoor.policies.api.PolicyOutput;
import dev.netmoor.policies.api.Selection;
import dev.netmoor.policies.topology.ResolvedContainer;
import dev.netmoor.policies.topology.Topology;
import java.util.stream.Stream;

/** Closes Docker's resolver to a container that has a {@link ResolverRestriction}, even while no daemon runs. */
public record ResolverRestrictionPolicy(ResolvedContainer container, boolean daemonRuns) implements Policy {

    public static void select(Topology topology, boolean daemonRuns, Selection selection) {
        selection.addForEach(
                topology.withSetting(Key.EGRESS, Key.ROUTES),
                container -> new ResolverRestrictionPolicy(container, daemonRuns));
    }

    @Override
    public void evaluate(PolicyOutput output) {
        ResolverRestriction.of(container).ifPresent(restriction -> close(restriction, output));
    }

    private void close(ResolverRestriction restriction, PolicyOutput output) {
        boolean hasResolver = container.networks().stream().anyMatch(DockerNames::hasResolver);
        // Docker's resolver keeps running after the container has left its last user-defined network.
        DesiredResource.Mode mode = hasResolver ? DesiredResource.Mode.ENSURE : DesiredResource.Mode.KEEP;
        Stream.concat(Stream.of(ResolverFilter.DOCKER), DnsPolicy.redirectFrom(ResolverFilter.DOCKER.server()).stream())
                .forEach(resource ->
                        output.add(container.sandbox(), new DesiredResource(resource, restriction.provenance(), mode)));
        if (hasResolver && !daemonRuns && restriction.expectsAnswers()) {
            output.report(restriction
                    .provenance()
                    .notice(
                            ProblemCode.DAEMON_REQUIRED,
                            "it cannot look up outside names, since only the daemon can answer in the place of Docker's resolver",
                            "run netmoor daemon in place of apply, or run the container with --dns"));
        }
    }
}

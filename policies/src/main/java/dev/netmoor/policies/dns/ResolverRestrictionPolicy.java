package dev.netmoor.policies.dns;

import dev.netmoor.model.desired.DesiredResource;
import dev.netmoor.model.problem.Problem;
import dev.netmoor.model.problem.ProblemCode;
import dev.netmoor.model.problem.Provenance;
import dev.netmoor.model.resource.dns.ResolverFilter;
import dev.netmoor.model.resource.tables.Ruleset;
import dev.netmoor.model.settings.Key;
import dev.netmoor.policies.api.Policy;
import dev.netmoor.policies.api.PolicyOutput;
import dev.netmoor.policies.api.Selection;
import dev.netmoor.policies.topology.ResolvedContainer;
import dev.netmoor.policies.topology.Topology;
import java.util.Optional;
import java.util.stream.Stream;

/** Closes Docker's resolver to a container that has a {@link ResolverRestriction}, even while no daemon runs. */
public record ResolverRestrictionPolicy(ResolvedContainer container, ResolverContext context, boolean daemonRuns)
        implements Policy {
    public static void select(Topology topology, boolean daemonRuns, Selection selection) {
        ResolverContext context = ResolverContext.of(topology.inventory());
        selection.addForEach(
                context.candidatesIn(topology),
                container -> new ResolverRestrictionPolicy(container, context.of(container.docker()), daemonRuns));
    }

    @Override
    public void evaluate(PolicyOutput output) {
        ResolverRestriction.of(container, context).ifPresent(restriction -> {
            boolean hasResolver = container.networks().stream().anyMatch(DockerNames::hasResolver);
            boolean takesResolvConf = restriction.needsEveryLookup()
                    && !hasResolver
                    && daemonRuns
                    && container.sandbox().resolverFile() != null;
            if (takesResolvConf) {
                DnsPolicy.addResolver(container, restriction.provenance(), output);
            }
            // An audit drops nothing, so it leaves Docker's resolver alone if no daemon can answer in its place.
            if (daemonRuns || container.settings().auditMode().isEmpty()) {
                close(restriction, hasResolver, takesResolvConf, output);
            }
            if (!restriction.lookups().names().isEmpty()) {
                obstacleToNames(restriction, hasResolver).ifPresent(output::report);
            }
        });
    }

    private Optional<Problem> obstacleToNames(ResolverRestriction restriction, boolean hasResolver) {
        Provenance egress = container.provenance(Key.EGRESS).orElseThrow();
        if (!daemonRuns) {
            return Optional.of(egress.error(
                    ProblemCode.DAEMON_REQUIRED,
                    "its dns: items allow nothing, because only the daemon answers DNS queries",
                    "run netmoor daemon in place of apply"));
        }
        if (!hasResolver && container.sandbox().resolverFile() == null) {
            return Optional.of(egress.error(
                    ProblemCode.FILE_NOT_OWN,
                    "its dns: items allow nothing, because its /etc/resolv.conf is not its own",
                    "remove the mount over it"));
        }
        OutsideLookups lookups = restriction.lookups();
        return lookups.forNames() == OutsideLookups.Source.CONTAINER
                        && lookups.forOthers() == OutsideLookups.Source.NOWHERE
                ? Optional.of(egress.error(
                        ProblemCode.DNS_UPSTREAM_MISSING,
                        "its dns: items allow nothing, because its lookups follow its default route and egress blocks them",
                        "also allow 53/udp to its name server"))
                : Optional.empty();
    }

    private void close(ResolverRestriction restriction, boolean hasResolver, boolean hasTable, PolicyOutput output) {
        // Docker's resolver keeps running after the container has left its last user-defined network.
        DesiredResource.Mode mode = hasResolver ? DesiredResource.Mode.ENSURE : DesiredResource.Mode.KEEP;
        Stream.concat(Stream.of(ResolverFilter.DOCKER), DnsPolicy.redirectFrom(ResolverFilter.DOCKER.server()).stream())
                .filter(resource -> !(hasTable && resource instanceof Ruleset))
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

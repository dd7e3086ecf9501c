package dev.netmoor.policies.dns;

import dev.netmoor.model.net.Binding;
import dev.netmoor.model.net.IpAddress;
import dev.netmoor.model.net.PortRange;
import dev.netmoor.model.net.Ports;
import dev.netmoor.model.net.Protocol;
import dev.netmoor.model.problem.Problem;
import dev.netmoor.model.problem.ProblemCode;
import dev.netmoor.model.problem.Provenance;
import dev.netmoor.model.resource.Resource;
import dev.netmoor.model.resource.dns.ResolvConf;
import dev.netmoor.model.resource.links.Redirect;
import dev.netmoor.model.resource.tables.Ruleset;
import dev.netmoor.model.settings.Key;
import dev.netmoor.model.settings.Setting;
import dev.netmoor.policies.api.Policy;
import dev.netmoor.policies.api.PolicyOutput;
import dev.netmoor.policies.api.Selection;
import dev.netmoor.policies.topology.ResolvedContainer;
import dev.netmoor.policies.topology.Topology;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/** {@code dns}: sends one container's queries to the daemon, which answers them from the {@link DnsZones}. */
public record DnsPolicy(ResolvedContainer container, boolean daemonRuns) implements Policy {
    private static final int DNS_PORT = 53;

    public static void select(Topology topology, boolean daemonRuns, Selection selection) {
        selection.addForEach(topology.withSetting(Key.DNS), container -> new DnsPolicy(container, daemonRuns));
    }

    /** Returns the provenance of the setting, if it is on. */
    static Optional<Provenance> enabledIn(ResolvedContainer container) {
        return container
                .settings()
                .first(Setting.Dns.class)
                .filter(item -> item.setting().on())
                .map(container::provenance);
    }

    /** The resources that lead the queries for this server to the daemon's socket in the container. */
    static List<Resource> redirectFrom(IpAddress server) {
        List<Resource> resources = new ArrayList<>(List.of(new Ruleset(Ruleset.Table.LOOPBACK, true)));
        for (Protocol protocol : List.of(Protocol.TCP, Protocol.UDP)) {
            resources.add(new Redirect(
                    new Binding(server, new Ports(protocol, PortRange.of(DNS_PORT))),
                    ResolvConf.NETMOOR.server(),
                    ResolvConf.LISTENING_PORT));
        }
        return resources;
    }

    @Override
    public void evaluate(PolicyOutput output) {
        enabledIn(container)
                .ifPresent(provenance -> problemOf(provenance)
                        .ifPresentOrElse(output::report, () -> addResolver(container, provenance, output)));
    }

    /** Makes the daemon the only name server in the container's resolv.conf. */
    static void addResolver(ResolvedContainer container, Provenance provenance, PolicyOutput output) {
        redirectFrom(ResolvConf.NETMOOR.server())
                .forEach(resource -> output.add(container.sandbox(), resource, provenance));
        output.add(container.sandbox(), ResolvConf.NETMOOR, provenance);
    }

    private Optional<Problem> problemOf(Provenance provenance) {
        if (!daemonRuns) {
            return Optional.of(provenance.error(
                    ProblemCode.DAEMON_REQUIRED,
                    "only the daemon answers DNS queries",
                    "run netmoor daemon in place of apply"));
        }
        if (container.hasOwnNamespace() && container.sandbox().resolverFile() == null) {
            return Optional.of(provenance.error(
                    ProblemCode.FILE_NOT_OWN, "its /etc/resolv.conf is not its own", "remove the mount over it"));
        }
        return container.problemIfNamespaceNotOwn(provenance);
    }
}

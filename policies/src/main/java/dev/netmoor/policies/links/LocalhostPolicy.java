package dev.netmoor.policies.links;

import dev.netmoor.model.net.Binding;
import dev.netmoor.model.net.IpAddress;
import dev.netmoor.model.problem.Provenance;
import dev.netmoor.model.resource.links.Redirect;
import dev.netmoor.model.resource.networks.Sysctl;
import dev.netmoor.model.resource.tables.Ruleset;
import dev.netmoor.model.settings.Key;
import dev.netmoor.model.settings.Setting;
import dev.netmoor.policies.api.Policy;
import dev.netmoor.policies.api.PolicyOutput;
import dev.netmoor.policies.api.Selection;
import dev.netmoor.policies.topology.ResolvedContainer;
import dev.netmoor.policies.topology.Topology;
import java.util.List;

/** {@code localhost}: makes a peer's port answer on the container's own 127.0.0.1. */
public record LocalhostPolicy(ResolvedContainer client, List<LocalhostPort> ports) implements Policy {
    private static final IpAddress LOCALHOST = IpAddress.parse("127.0.0.1");

    /** It lets packets from 127.0.0.1 leave the container. netmoor's table stops other packets from using it to come in. */
    private static final Sysctl ROUTE_LOCALNET = new Sysctl("ipv4/conf/all/route_localnet", "1");

    public static void select(Topology topology, Links links, Selection selection) {
        selection.addForEach(
                topology.withSetting(Key.LOCALHOST),
                client -> new LocalhostPolicy(client, links.localhostPortsOf(client)));
    }

    @Override
    public void evaluate(PolicyOutput output) {
        for (LocalhostPort port : ports) {
            if (port.target() != null) {
                Setting.Localhost setting = port.item().setting();
                Binding local = new Binding(LOCALHOST, LocalhostPort.localPortOf(setting));
                Provenance provenance = client.provenance(port.item());
                output.add(
                        client.sandbox(),
                        new Redirect(
                                local, port.target(), setting.port().range().first()),
                        provenance);
                output.add(client.sandbox(), ROUTE_LOCALNET, provenance);
                output.add(client.sandbox(), new Ruleset(Ruleset.Table.LOOPBACK, true), provenance);
            }
        }
    }
}

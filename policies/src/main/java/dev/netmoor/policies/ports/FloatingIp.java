package dev.netmoor.policies.ports;

import dev.netmoor.model.net.Binding;
import dev.netmoor.model.net.IpAddress;
import dev.netmoor.model.net.PortRange;
import dev.netmoor.model.net.Ports;
import dev.netmoor.model.net.Protocol;
import dev.netmoor.model.problem.Provenance;
import dev.netmoor.model.resource.ports.PortForward;
import dev.netmoor.model.settings.Origin;
import dev.netmoor.model.settings.Setting;
import dev.netmoor.model.settings.SourcedSetting;
import dev.netmoor.policies.topology.EndpointAddress;
import dev.netmoor.policies.topology.ResolvedContainer;

/**
 * A floating IP that a container asks for.
 *
 * @param item for an item that names a pool, the item that names the reserved address
 * @param target the container's address that the floating IP is forwarded to
 * @param device the host's device that carries the floating IP
 */
public record FloatingIp(
        ResolvedContainer container,
        SourcedSetting<Setting.FloatingIp> item,
        EndpointAddress target,
        String device,
        boolean fromPool) {

    public IpAddress address() {
        return item.setting().address();
    }

    Provenance provenance() {
        return container.provenance(item);
    }

    boolean isFromLiveCommand() {
        return item.origin().source() == Origin.Source.LIVE_COMMAND;
    }

    /** A live command that names a pool takes no address from another container of this host. */
    boolean movesAnAddress() {
        return isFromLiveCommand() && !fromPool;
    }

    Forward forward() {
        PortRange all = new PortRange(1, PortRange.HIGHEST);
        PortForward rule = new PortForward(new Binding(address(), new Ports(Protocol.TCP, all)), target.ip(), all);
        return new Forward(rule, container, target, provenance(), false);
    }
}

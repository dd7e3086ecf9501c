package dev.netmoor.model.resource.ports;

import static com.google.common.base.Preconditions.checkArgument;

import com.fasterxml.jackson.annotation.JsonProperty;
import dev.netmoor.model.net.Binding;
import dev.netmoor.model.net.Flow;
import dev.netmoor.model.net.IpAddress;
import dev.netmoor.model.net.PortRange;
import dev.netmoor.model.resource.Kind;
import dev.netmoor.model.resource.Resource;
import java.util.List;

/** DNATs from the host to a container: either one port to any port, or a range to the same port numbers. */
public record PortForward(
        @JsonProperty("from") Binding from,
        @JsonProperty("target") IpAddress target,
        @JsonProperty("targetPorts") PortRange targetPorts)
        implements Resource {
    public PortForward {
        PortRange hostPorts = from.ports().range();
        checkArgument(from.address().family() == target.family(), "%s and %s differ in family", from, target);
        checkArgument(
                hostPorts.equals(targetPorts) || (hostPorts.size() == 1 && targetPorts.size() == 1),
                "%s cannot be forwarded to the ports %s",
                from,
                targetPorts);
    }

    /** Returns the address and port to which this host port is forwarded. */
    public Flow.End targetOf(int hostPort) {
        return new Flow.End(
                target, targetPorts.first() + hostPort - from.ports().range().first());
    }

    @Override
    public Kind kind() {
        return Kind.PORT;
    }

    @Override
    public Object key() {
        return from;
    }

    @Override
    public List<IpAddress> containerAddresses() {
        return List.of(target);
    }

    @Override
    public String toString() {

        return "port " + from + " -> " + target.bracketed() + ":" + targetPorts;
    }
}

package dev.netmoor.reconciler.api;

import com.fasterxml.jackson.annotation.JsonProperty;
import dev.netmoor.model.net.IpAddress;
import dev.netmoor.model.net.PortRange;
import dev.netmoor.model.net.Ports;
import dev.netmoor.model.net.Protocol;
import dev.netmoor.model.resource.ports.PortForward;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/** A published port or port range. */
public record PortView(
        @JsonProperty("protocol") Protocol protocol,
        @JsonProperty("hostAddress") IpAddress hostAddress,
        @JsonProperty("hostPorts") PortRange hostPorts,
        @JsonProperty("containerAddress") IpAddress containerAddress,
        @JsonProperty("containerPorts") PortRange containerPorts) {
    /**
     * Merges consecutive forwards, because a range that maps to other port numbers is stored as one forward per port.
     */
    static List<PortView> rangesOf(List<PortForward> forwards) {
        List<PortView> runs = new ArrayList<>();
        for (PortForward forward : forwards) {
            Ports from = forward.from().ports();
            PortView next = new PortView(
                    from.protocol(), forward.from().address(), from.range(), forward.target(), forward.targetPorts());
            Optional<PortView> joined = runs.isEmpty()
                    ? Optional.empty()
                    : runs.get(runs.size() - 1).joinedWith(next);
            joined.ifPresentOrElse(run -> runs.set(runs.size() - 1, run), () -> runs.add(next));
        }
        return runs;
    }

    private Optional<PortView> joinedWith(PortView next) {
        boolean follows = protocol == next.protocol
                && hostAddress.equals(next.hostAddress)
                && containerAddress.equals(next.containerAddress)
                && hostPorts.last() + 1 == next.hostPorts.first()
                && containerPorts.last() + 1 == next.containerPorts.first();
        return follows
                ? Optional.of(new PortView(
                        protocol,
                        hostAddress,
                        new PortRange(hostPorts.first(), next.hostPorts.last()),
                        containerAddress,
                        new PortRange(containerPorts.first(), next.containerPorts.last())))
                : Optional.empty();
    }

    @Override
    public String toString() {
        return hostAddress.bracketed() + ":" + hostPorts + "->" + containerPorts + "/" + protocol;
    }
}

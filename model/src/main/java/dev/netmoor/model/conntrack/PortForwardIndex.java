package dev.netmoor.model.conntrack;

import dev.netmoor.model.net.Flow;
import dev.netmoor.model.net.IpAddress;
import dev.netmoor.model.net.Ports;
import dev.netmoor.model.net.Protocol;
import dev.netmoor.model.resource.Resource;
import dev.netmoor.model.resource.ports.PortForward;
import java.util.Collection;
import java.util.HashMap;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Optional;
import java.util.TreeMap;

/** Looks up port forwards in the kernel's order: a forward on the exact address wins over a wildcard forward. */
public final class PortForwardIndex {
    private record Frontend(IpAddress address, Protocol protocol) {}

    private final Map<Frontend, NavigableMap<Integer, PortForward>> byFrontend = new HashMap<>();

    /** Indexes the port forwards among the resources. */
    public static PortForwardIndex in(Collection<? extends Resource> resources) {
        PortForwardIndex forwards = new PortForwardIndex();
        for (Resource resource : resources) {
            if (resource instanceof PortForward forward) {
                forwards.add(forward);
            }
        }
        return forwards;
    }

    public void add(PortForward forward) {
        Ports ports = forward.from().ports();
        byFrontend
                .computeIfAbsent(new Frontend(forward.from().address(), ports.protocol()), frontend -> new TreeMap<>())
                .put(ports.range().first(), forward);
    }

    public void remove(PortForward forward) {
        Ports ports = forward.from().ports();
        Optional.ofNullable(byFrontend.get(new Frontend(forward.from().address(), ports.protocol())))
                .ifPresent(byPort -> byPort.remove(ports.range().first(), forward));
    }

    public Optional<Flow.End> targetOf(Protocol protocol, Flow.End destination) {
        Flow.End anywhere = new Flow.End(IpAddress.any(destination.address().family()), destination.port());
        return boundTargetOf(protocol, destination).or(() -> boundTargetOf(protocol, anywhere));
    }

    public Optional<Flow.End> boundTargetOf(Protocol protocol, Flow.End destination) {
        return Optional.ofNullable(byFrontend.get(new Frontend(destination.address(), protocol)))
                .map(byPort -> byPort.floorEntry(destination.port()))
                .map(Map.Entry::getValue)
                .filter(forward -> forward.from().ports().range().contains(destination.port()))
                .map(forward -> forward.targetOf(destination.port()));
    }
}

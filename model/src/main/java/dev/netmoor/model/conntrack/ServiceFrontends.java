package dev.netmoor.model.conntrack;

import com.google.common.collect.HashMultimap;
import com.google.common.collect.SetMultimap;
import dev.netmoor.model.net.Binding;
import dev.netmoor.model.net.Flow;
import dev.netmoor.model.net.IpAddress;
import dev.netmoor.model.net.PortRange;
import dev.netmoor.model.net.Ports;
import dev.netmoor.model.net.Protocol;
import dev.netmoor.model.resource.Resource;
import dev.netmoor.model.resource.ports.Hairpin;
import dev.netmoor.model.resource.services.BackendBuckets;
import dev.netmoor.model.resource.services.RejectPort;
import dev.netmoor.model.resource.services.VirtualAddress;
import java.util.HashSet;
import java.util.Set;
import java.util.stream.Stream;

/** Indexes the frontends of services, to tell which connections still have a valid backend. */
final class ServiceFrontends {
    private final SetMultimap<Binding, Flow.End> targets = HashMultimap.create();
    private final Set<Binding> refused = new HashSet<>();
    private final Set<IpAddress> virtual = new HashSet<>();

    /** The addresses of running backends. Every running backend has a hairpin, whether or not it is healthy. */
    private final Set<IpAddress> running = new HashSet<>();

    void add(Resource resource) {
        if (resource instanceof BackendBuckets backend) {
            targets.put(backend.front(), new Flow.End(backend.target(), backend.targetPort()));
        } else if (resource instanceof RejectPort rejectPort) {
            refused.add(rejectPort.front());
        } else if (resource instanceof VirtualAddress vip) {
            virtual.add(vip.address());
        } else if (resource instanceof Hairpin hairpin) {
            running.add(hairpin.target());
        }
    }

    boolean isVirtual(IpAddress address) {
        return virtual.contains(address);
    }

    boolean balances(Flow flow) {
        return frontendsOf(flow).anyMatch(targets::containsKey);
    }

    /**
     * Returns whether the flow may stay. An unhealthy backend may finish its connections, but its UDP flows are
     * deleted, because they would never end.
     */
    boolean hasValidBackend(Flow flow) {
        if (flow.protocol() == Protocol.UDP) {
            return frontendsOf(flow).anyMatch(frontend -> targets.containsEntry(frontend, flow.responder()));
        }
        return running.contains(flow.responder().address())
                && (balances(flow) || frontendsOf(flow).anyMatch(refused::contains));
    }

    private Stream<Binding> frontendsOf(Flow flow) {
        IpAddress destination = flow.destination().address();
        Ports port = new Ports(flow.protocol(), PortRange.of(flow.destination().port()));
        return (isVirtual(destination)
                        ? Stream.of(destination)
                        : Stream.of(destination, IpAddress.any(destination.family())))
                .map(address -> new Binding(address, port));
    }
}

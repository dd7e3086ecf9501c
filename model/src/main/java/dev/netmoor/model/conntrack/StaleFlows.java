package dev.netmoor.model.conntrack;

import com.google.common.collect.HashMultimap;
import com.google.common.collect.SetMultimap;
import dev.netmoor.model.docker.DockerState;
import dev.netmoor.model.host.HostFacts;
import dev.netmoor.model.net.Binding;
import dev.netmoor.model.net.Cidr;
import dev.netmoor.model.net.Family;
import dev.netmoor.model.net.Flow;
import dev.netmoor.model.net.IpAddress;
import dev.netmoor.model.net.Protocol;
import dev.netmoor.model.resource.Resource;
import dev.netmoor.model.resource.links.LoopbackForward;
import dev.netmoor.model.resource.ports.AddressForward;
import dev.netmoor.model.resource.ports.PortExemption;
import dev.netmoor.model.resource.ports.SourceNat;
import java.util.Collection;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;

/** Selects the host's conntrack entries that disagree with the NAT rules in force. */
public final class StaleFlows implements Predicate<Flow> {
    private final PortForwardIndex ours;
    private final PortForwardIndex dockerForwards = new PortForwardIndex();
    private final ServiceFrontends services = new ServiceFrontends();
    private final Map<IpAddress, IpAddress> floating = new HashMap<>();
    private final Map<IpAddress, IpAddress> sources = new HashMap<>();
    private final Set<IpAddress> hostAddresses = new HashSet<>();
    private final SetMultimap<Flow.End, Protocol> exempt = HashMultimap.create();
    private final SetMultimap<IpAddress, Binding> toLoopback = HashMultimap.create();
    private final List<Binding> listeners;
    private final List<Cidr> containerSubnets;

    /**
     * Indexes the NAT rules in force.
     *
     * @param ours the index of the port forwards in {@code inForce}
     */
    public StaleFlows(
            Collection<? extends Resource> inForce, PortForwardIndex ours, HostFacts host, DockerState docker) {
        this.ours = ours;
        host.addresses().forEach(address -> hostAddresses.add(address.address()));
        listeners = host.listeners();
        containerSubnets = docker.bridgedSubnets();
        docker.containers().stream()
                .filter(container -> !container.dockerPorts().isEmpty())
                .forEach(container -> docker.dockerForwards(container).forEach(dockerForwards::add));
        for (Resource resource : inForce) {
            services.add(resource);
            if (resource instanceof AddressForward forward) {
                floating.put(forward.from(), forward.target());
                hostAddresses.add(forward.from());
            } else if (resource instanceof LoopbackForward forward) {
                toLoopback.put(forward.client(), forward.dialled());
            } else if (resource instanceof SourceNat snat) {
                sources.put(snat.address(), snat.source());
            } else if (resource instanceof PortExemption exemption) {
                Binding listener = exemption.listener();
                exempt.put(
                        new Flow.End(
                                listener.address(), listener.ports().range().first()),
                        listener.ports().protocol());
            }
        }
    }

    @Override
    public boolean test(Flow flow) {
        IpAddress destination = flow.destination().address();
        boolean wentToLoopback = flow.responder().address().equals(LoopbackForward.TARGET) && !destination.isLoopback();
        if (toLoopback.get(flow.source().address()).stream().anyMatch(binding -> wasSentTo(binding, flow))) {
            return !wentToLoopback && (!flow.answered() || flow.protocol() == Protocol.UDP);
        }
        // The forward was removed because the server listens on all addresses, so the connection is still allowed.
        if (wentToLoopback
                && flow.protocol() == Protocol.TCP
                && listeners.stream().anyMatch(listener -> wasSentTo(listener, flow))) {
            return false;
        }
        if (exempt.containsEntry(flow.destination(), flow.protocol())) {
            return flow.ours() && !flow.responder().equals(flow.destination());
        }
        if (!flow.responder().equals(flow.destination())) {
            // A flow that netmoor forwarded in Docker's place stays valid when Docker's rules come back.
            return flow.ours()
                    && !services.hasValidBackend(flow)
                    && !targetOf(flow)
                            .or(() -> dockerForwards.targetOf(flow.protocol(), flow.destination()))
                            .equals(Optional.of(flow.responder()));
        }
        if (flow.ours()) {
            // Another program may have set our mark bit on a flow that netmoor never translated.
            boolean translated = !flow.seenAs().equals(flow.source().address());
            return translated && !flow.seenAs().equals(sources.get(flow.source().address()));
        }
        // The kernel decides NAT once per flow, so a flow that is older than a rule is never translated. An answered
        // flow is a working connection and stays, unless it is UDP, which might never expire.
        if (flow.answered() && flow.protocol() != Protocol.UDP) {
            return false;
        }
        if (hostAddresses.contains(destination) || destination.isLoopback() || services.isVirtual(destination)) {
            return !(destination.isLoopback() && destination.family() == Family.IPV6)
                    && (services.balances(flow)
                            || (!services.isVirtual(destination)
                                    && targetOf(flow).isPresent()));
        }
        return sources.containsKey(flow.source().address())
                && containerSubnets.stream().noneMatch(subnet -> subnet.contains(destination));
    }

    private static boolean wasSentTo(Binding binding, Flow flow) {
        return binding.address().competesWith(flow.destination().address())
                && binding.ports().protocol() == flow.protocol()
                && binding.ports().range().contains(flow.destination().port());
    }

    private Optional<Flow.End> targetOf(Flow flow) {
        Flow.End destination = flow.destination();
        IpAddress floatingTarget = floating.get(destination.address());
        return floatingTarget == null
                ? ours.targetOf(flow.protocol(), destination)
                : ours.boundTargetOf(flow.protocol(), destination)
                        .or(() -> Optional.of(new Flow.End(floatingTarget, destination.port())));
    }
}

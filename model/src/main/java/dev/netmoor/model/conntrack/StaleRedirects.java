package dev.netmoor.model.conntrack;

import dev.netmoor.model.net.Flow;
import dev.netmoor.model.net.PortRange;
import dev.netmoor.model.net.Protocol;
import dev.netmoor.model.resource.Resource;
import dev.netmoor.model.resource.links.Redirect;
import dev.netmoor.model.resource.ports.PortForward;
import java.util.Collection;
import java.util.function.Predicate;

/** Picks the conntrack entries in a container that disagree with its redirects. */
public final class StaleRedirects implements Predicate<Flow> {
    private final PortForwardIndex redirects = new PortForwardIndex();

    public StaleRedirects(Collection<? extends Resource> inForce) {
        for (Resource resource : inForce) {
            if (resource instanceof Redirect redirect) {
                redirects.add(new PortForward(redirect.from(), redirect.target(), PortRange.of(redirect.targetPort())));
            }
        }
    }

    /** A TCP connection keeps its peer. A UDP flow is deleted, because its sender would never notice a move. */
    @Override
    public boolean test(Flow flow) {
        return redirects
                .boundTargetOf(flow.protocol(), flow.destination())
                .map(target -> flow.protocol() == Protocol.UDP && !target.equals(flow.responder()))
                .orElse(flow.ours() && flow.destination().address().isLoopback());
    }
}

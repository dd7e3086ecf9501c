package dev.netmoor.policies.explain;

import static java.util.Objects.requireNonNull;

import dev.netmoor.model.docker.Container;
import dev.netmoor.model.net.Binding;
import dev.netmoor.model.net.Direction;
import dev.netmoor.model.net.IpAddress;
import dev.netmoor.model.net.PortRange;
import dev.netmoor.model.net.Ports;
import dev.netmoor.model.net.Traffic;
import dev.netmoor.policies.topology.EndpointAddress;
import dev.netmoor.policies.topology.ResolvedContainer;
import java.util.Objects;
import java.util.stream.Stream;

/**
 * One end of a connection as the firewall sees it.
 *
 * @param filtered the container whose rules apply
 * @param onOneBridge whether the packets pass a gateway container on the same bridge, and so never leave it
 */
record FirewallQuestion(TraceEnd filtered, Direction direction, TraceEnd peer, Traffic traffic, boolean onOneBridge) {
    ResolvedContainer container() {
        return requireNonNull(filtered.container());
    }

    EndpointAddress endpoint() {
        return requireNonNull(filtered.endpoint());
    }

    IpAddress address() {
        return endpoint().ip();
    }

    /** The address is the wildcard while it is open which of the host's is meant. */
    IpAddress peerAddress() {
        return Objects.requireNonNullElse(
                peer.address(), IpAddress.any(address().family()));
    }

    /** Whether docker-proxy leads an IPv6 client to the container's IPv4 address. */
    boolean isRelayed() {
        return !peer.host() && peerAddress().family() != address().family();
    }

    /** Returns the connection that docker-proxy makes for a relayed client. */
    FirewallQuestion ofProxy() {
        return new FirewallQuestion(
                filtered, direction, TraceEnd.theHost(endpoint().gatewayIp()), traffic, false);
    }

    /** Returns the IPv6 ports of the host that lead to this port of the container. */
    Stream<Binding> proxyPorts() {
        return container().docker().dockerPorts().stream()
                .filter(port -> Traffic.of(
                                new Ports(port.binding().ports().protocol(), PortRange.of(port.containerPort())))
                        .contains(traffic))
                .map(Container.DockerPort::binding);
    }

    @Override
    public String toString() {
        return traffic + " " + direction.preposition() + " " + peer;
    }
}

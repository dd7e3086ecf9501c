package dev.netmoor.policies.explain;

import dev.netmoor.model.net.Family;
import dev.netmoor.model.net.Ports;
import dev.netmoor.model.net.Traffic;
import dev.netmoor.model.settings.Peer;
import dev.netmoor.model.text.BadInputException;
import dev.netmoor.model.text.Text;
import dev.netmoor.policies.parse.setting.FirewallPeerGrammar;
import dev.netmoor.policies.parse.setting.PeerGrammar;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Asks whether one end can open a connection to another.
 *
 * @param from a container, {@code host} or an address; so is {@code to}
 * @param family null for that of an address in the question, or else IPv4
 * @param lookedUpAs the DNS name for which the client was given the address in {@code to}, if any
 */
public record ConnectionQuery(
        Peer from,
        Peer to,
        Traffic traffic,
        @Nullable Family family,
        @Nullable String lookedUpAs) {
    public ConnectionQuery(Peer from, Peer to, Traffic traffic, @Nullable Family family) {
        this(from, to, traffic, family, null);
    }
    /** Reads the words {@code FROM} and {@code TO:PORT[/PROTOCOL]} or {@code TO:icmp}. Throws {@link BadInputException}. */
    public static ConnectionQuery parse(String from, String destination, @Nullable Family family) {
        String text = destination.strip();
        int colon = text.lastIndexOf(':');
        if (colon <= 0
                || (text.indexOf(':') != colon
                        && !text.startsWith("[")
                        && !text.startsWith("label:")
                        && !isDnsName(text))) {
            throw new BadInputException(
                    Text.quoted(destination) + " is not a destination and a port",
                    "write it like db:5432, db:icmp, dns:example.com:443, 10.0.0.5:53/udp or [fd00::5]:80");
        }
        String to = text.substring(0, colon);
        return new ConnectionQuery(
                endOf(from.strip()),
                isDnsName(to) ? FirewallPeerGrammar.parse(to) : endOf(to),
                traffic(text.substring(colon + 1)),
                family);
    }

    private static boolean isDnsName(String text) {
        return text.regionMatches(true, 0, "dns:", 0, "dns:".length());
    }

    private static Traffic traffic(String text) {
        if (text.equalsIgnoreCase(Traffic.ICMP.toString())) {
            return Traffic.ICMP;
        }
        Ports ports = Ports.parse(text);
        if (ports.range().size() > 1) {
            throw new BadInputException(ports + " is a range", "ask about one port");
        }
        return Traffic.of(ports);
    }

    private static Peer endOf(String text) {
        Peer peer = PeerGrammar.parse(text);
        if (peer == Peer.Keyword.ANY
                || (peer instanceof Peer.Addresses addresses
                        && !addresses.block().isOneAddress())) {
            throw new BadInputException(
                    Text.quoted(text) + " is more than one client or server", "write a container, host or one address");
        }
        return peer;
    }

    Family chosenFamily() {
        Set<Family> named = Stream.concat(
                        Stream.ofNullable(family),
                        Stream.of(from, to)
                                .flatMap(peer -> peer instanceof Peer.Addresses addresses
                                        ? Stream.of(addresses.block().family())
                                        : Stream.empty()))
                .collect(Collectors.toSet());
        if (named.size() > 1) {
            throw new BadInputException("the question mixes IPv4 and IPv6", "use addresses of one family");
        }
        return named.stream().findFirst().orElse(Family.IPV4);
    }
}

package dev.netmoor.policies.parse.setting;

import static dev.netmoor.policies.parse.setting.NetworkOptions.require;
import static java.util.Objects.requireNonNull;

import com.google.common.base.Joiner;
import com.google.common.primitives.Ints;
import dev.netmoor.model.docker.ClusterSpan;
import dev.netmoor.model.docker.DriverConfig;
import dev.netmoor.model.docker.Network;
import dev.netmoor.model.net.Cidr;
import dev.netmoor.model.net.Family;
import dev.netmoor.model.text.BadInputException;
import dev.netmoor.model.text.Text;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Parses the options that make a network span the hosts of a cluster. */
final class SpanOptions {
    /** An internal option. Docker gets only this node's block as the subnet, so this option stores the whole subnet. */
    static final String WHOLE = "whole";

    private static final int SMALLEST_BLOCK = 30;

    private ClusterSpan.@Nullable Encapsulation way;
    private List<Cidr> whole = List.of();
    private int hostSize;
    private boolean direct;
    private boolean broadcast;

    static Map<String, ?> of(@Nullable ClusterSpan span) {
        return span == null
                ? Map.of()
                : Map.of(
                        "across",
                        span.encapsulation(),
                        WHOLE,
                        Joiner.on(',').join(span.subnets()),
                        "host-size",
                        span.hostSize() == 0 ? "" : span.hostSize(),
                        "direct-routing",
                        span.direct() ? "on" : "",
                        "broadcast",
                        span.broadcast() ? "on" : "");
    }

    void set(String key, String word) {
        switch (key) {
            case "across" ->
                way = NetworkOptions.oneOf(word, List.of(ClusterSpan.Encapsulation.values()), "a way across hosts");
            case "host-size" ->
                hostSize = Optional.ofNullable(Ints.tryParse(word.replaceFirst("^/", "")))
                        .filter(length -> length > 0 && length <= SMALLEST_BLOCK)
                        .orElseThrow(() -> new BadInputException(
                                Text.quoted(word) + " is not a size for a host's block",
                                "write a prefix length up to " + SMALLEST_BLOCK + ", like 24"));
            case "direct-routing" -> direct = Tokens.isOn(word);
            case "broadcast" -> broadcast = Tokens.isOn(word);
            default -> whole = Tokens.items(word).stream().map(Cidr::parse).toList();
        }
    }

    /** Returns null if the network does not span hosts. */
    @Nullable
    ClusterSpan span(DriverConfig.Type type, List<Network.Subnet> subnets) {
        if (way == null && type != DriverConfig.Type.OVERLAY) {
            require(
                    hostSize == 0 && !direct && !broadcast,
                    "host-size, direct-routing and broadcast are for networks across hosts",
                    "remove them, or set across");
            return null;
        }
        return new ClusterSpan(
                Objects.requireNonNullElse(way, ClusterSpan.Encapsulation.VXLAN),
                whole.isEmpty()
                        ? subnets.stream().map(Network.Subnet::block).sorted().toList()
                        : whole,
                hostSize,
                direct,
                broadcast);
    }

    /** Throws {@link BadInputException} if the cluster options contradict the network's other options. */
    static void check(Network network) {
        ClusterSpan span = network.span();
        if (span == null) {
            return;
        }
        DriverConfig config = requireNonNull(network.driverConfig());
        boolean overlay = config.type() == DriverConfig.Type.OVERLAY;
        List<Family> families = span.subnets().stream().map(Cidr::family).toList();
        require(!config.type().isStacked(), "a " + config.type() + " network is on the LAN already", "remove across");
        require(
                !overlay
                        || span.encapsulation() == ClusterSpan.Encapsulation.VXLAN
                        || span.encapsulation() == ClusterSpan.Encapsulation.WIREGUARD,
                "an overlay goes across vxlan or wireguard only",
                "remove across, or use the type bridge");
        require(
                overlay || !span.broadcast(),
                "only an overlay carries broadcasts",
                "remove broadcast, or set type: overlay");
        require(
                !span.direct()
                        || (!overlay
                                && (span.encapsulation() == ClusterSpan.Encapsulation.VXLAN
                                        || span.encapsulation() == ClusterSpan.Encapsulation.IPIP)),
                "direct-routing is for bridge and routed networks across vxlan or ipip",
                "remove it");
        require(
                families.equals(List.of(Family.IPV4)) || families.equals(List.of(Family.IPV4, Family.IPV6)),
                "a network across hosts needs one IPv4 subnet, and may have one of IPv6",
                "write subnets: [10.42.0.0/16]");
        require(
                (span.encapsulation() != ClusterSpan.Encapsulation.IPIP && !network.isInVpc()) || families.size() == 1,
                span.encapsulation() + " carries IPv4 only",
                "remove the IPv6 subnet, or use vxlan");
        span.subnets()
                .forEach(subnet -> require(
                        span.sizeIn(subnet) > subnet.length()
                                && span.sizeIn(subnet) <= subnet.family().bits() - 2,
                        subnet + " cannot be cut into a /" + span.sizeIn(subnet) + " for each host",
                        "state a larger subnet, or another host-size"));
    }
}

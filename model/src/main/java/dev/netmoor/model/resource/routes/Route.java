package dev.netmoor.model.resource.routes;

import com.fasterxml.jackson.annotation.JsonProperty;
import dev.netmoor.model.net.Cidr;
import dev.netmoor.model.net.Family;
import dev.netmoor.model.net.IpAddress;
import dev.netmoor.model.resource.Kind;
import dev.netmoor.model.resource.Resource;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A route in the main table.
 *
 * @param device null for a route that rejects packets, and in a desired route whose device is not resolved yet
 */
public record Route(
        @JsonProperty("type") Type type,
        @JsonProperty("destination") Cidr destination,
        @JsonProperty("gateway") @Nullable IpAddress gateway,
        @JsonProperty("device") @Nullable String device,
        @JsonProperty("metric") long metric)
        implements Resource {
    /** The metric that the kernel gives an IPv6 route by default. */
    private static final int IPV6_METRIC = 1024;

    public enum Type {
        @JsonProperty("UNICAST")
        UNICAST("unicast"),
        /** The gateway is assumed to be on the device's link, as the remote end of a tunnel is. */
        @JsonProperty("ONLINK")
        ONLINK("onlink"),
        @JsonProperty("BLACKHOLE")
        BLACKHOLE("blackhole"),
        @JsonProperty("UNREACHABLE")
        UNREACHABLE("unreachable"),
        @JsonProperty("PROHIBIT")
        PROHIBIT("prohibit"),
        /** An observed route that netmoor would never write, such as one with several next hops. */
        @JsonProperty("OTHER")
        OTHER("other");

        private final String wireName;

        Type(String wireName) {
            this.wireName = wireName;
        }

        @Override
        public String toString() {
            return wireName;
        }
    }

    public static Route via(Cidr destination, IpAddress gateway, @Nullable String device) {
        return new Route(Type.UNICAST, destination, gateway, device, defaultMetric(destination));
    }

    public static Route throughTunnel(Cidr destination, IpAddress farEnd, String device) {
        return new Route(Type.ONLINK, destination, farEnd, device, defaultMetric(destination));
    }

    public static Route onLink(Cidr destination, String device) {
        return new Route(Type.UNICAST, destination, null, device, defaultMetric(destination));
    }

    public static Route dropRoute(Type type, Cidr destination) {
        return new Route(type, destination, null, null, defaultMetric(destination));
    }

    private static int defaultMetric(Cidr destination) {
        return destination.family() == Family.IPV6 ? IPV6_METRIC : 0;
    }

    @Override
    public Kind kind() {
        return Kind.ROUTE;
    }

    @Override
    public Object key() {
        return List.of(destination, metric);
    }

    @Override
    public String toString() {
        return "route " + (type == Type.UNICAST ? "" : type + " ") + destination
                + (gateway == null ? "" : " via " + gateway) + (device == null ? "" : " dev " + device)
                + (metric == defaultMetric(destination) ? "" : " metric " + metric);
    }
}

package dev.netmoor.model.resource.networks;

import com.fasterxml.jackson.annotation.JsonProperty;
import dev.netmoor.model.net.Family;
import dev.netmoor.model.resource.Kind;
import dev.netmoor.model.resource.Originals;
import dev.netmoor.model.resource.Resource;

/**
 * A sysctl of a network namespace. It cannot carry a mark, so it is ours while {@link Originals} has its old value.
 *
 * @param name its path below /proc/sys/net
 */
public record Sysctl(
        @JsonProperty("name") String name,
        @JsonProperty("value") String value) implements Resource {
    /** Returns the sysctl that makes br_netfilter pass the frames of every bridge through the firewall. */
    public static Sysctl filteringAllBridges(Family family) {
        return new Sysctl("bridge/bridge-nf-call-" + (family == Family.IPV4 ? "iptables" : "ip6tables"), "1");
    }

    @Override
    public Kind kind() {
        return Kind.SYSCTL;
    }

    @Override
    public Object key() {
        return name;
    }

    @Override
    public String toString() {
        return "sysctl net." + name.replace('/', '.') + "=" + value;
    }
}

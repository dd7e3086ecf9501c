package dev.netmoor.model.resource.firewall;

import com.fasterxml.jackson.annotation.JsonProperty;
import dev.netmoor.model.net.IpAddress;
import dev.netmoor.model.resource.Kind;
import dev.netmoor.model.resource.Marks;
import dev.netmoor.model.resource.Resource;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Drops all packets from or to one address or bridge port of a container whose firewall is not in force. A cutoff with
 * neither an address nor a port means that a cutoff table was found altered.
 */
public record Cutoff(
        @JsonProperty("address") @Nullable IpAddress address,
        @JsonProperty("port") @Nullable String port) implements Resource {
    public static final Cutoff ALTERED = new Cutoff(null, null);

    public static Cutoff of(IpAddress address) {
        return new Cutoff(address, null);
    }

    public static Cutoff ofPort(String port) {
        return new Cutoff(null, port);
    }

    @Override
    public Kind kind() {
        return Kind.CUTOFF;
    }

    @Override
    public Object key() {
        return this;
    }

    @Override
    public boolean intact() {
        return !equals(ALTERED);
    }

    @Override
    public List<IpAddress> containerAddresses() {
        return address == null ? List.of() : List.of(address);
    }

    @Override
    public String toString() {
        if (!intact()) {
            return "nftables table " + Marks.CUTOFF_TABLE + " (altered)";
        }
        return "drop all traffic " + (address != null ? "of " + address : "on " + port);
    }
}

package dev.netmoor.model.net;

import com.fasterxml.jackson.annotation.JsonProperty;
import org.jspecify.annotations.Nullable;

/** Ports on one address of the host, or on all its addresses of one family. */
public record Binding(
        @JsonProperty("address") IpAddress address,
        @JsonProperty("ports") Ports ports) {
    public boolean competesWith(Binding other) {
        return ports.overlaps(other.ports) && address.competesWith(other.address);
    }

    @Override
    public String toString() {
        return address.bracketed() + ":" + ports;
    }

    /** Each port is hashed a dozen times in a pass, and C1 compiles a record's own methods poorly. */
    @Override
    public int hashCode() {
        return 31 * address.hashCode() + ports.hashCode();
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof Binding that && ports.equals(that.ports) && address.equals(that.address);
    }
}

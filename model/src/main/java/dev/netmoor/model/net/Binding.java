package dev.netmoor.model.net;

import com.fasterxml.jackson.annotation.JsonProperty;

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
}

package dev.netmoor.model.net;

import static com.google.common.base.Preconditions.checkArgument;

import com.fasterxml.jackson.annotation.JsonProperty;
import java.util.Optional;

/**
 * An inclusive range of addresses of one family. Subtracting one block from another leaves few ranges, but can leave
 * many blocks.
 */
public record AddressRange(
        @JsonProperty("first") IpAddress first,
        @JsonProperty("last") IpAddress last) {
    public AddressRange {
        checkArgument(
                first.family() == last.family() && first.compareTo(last) <= 0,
                "%s to %s is not an ascending range of one family",
                first,
                last);
    }

    public static AddressRange of(Cidr block) {
        return new AddressRange(block.network(), block.last());
    }

    public Family family() {
        return first.family();
    }

    public boolean contains(IpAddress address) {
        return first.compareTo(address) <= 0 && address.compareTo(last) <= 0;
    }

    /** Returns the CIDR block that has exactly these addresses, if there is one. */
    public Optional<Cidr> asBlock() {
        int hostBits = Long.bitCount(first.high() ^ last.high()) + Long.bitCount(first.low() ^ last.low());
        return Optional.of(new Cidr(first, family().bits() - hostBits))
                .filter(block -> of(block).equals(this));
    }

    @Override
    public String toString() {
        return asBlock().map(Cidr::brief).orElseGet(() -> first + "-" + last);
    }
}

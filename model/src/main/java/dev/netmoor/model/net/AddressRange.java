package dev.netmoor.model.net;

import static com.google.common.base.Preconditions.checkArgument;

import com.fasterxml.jackson.annotation.JsonProperty;
import com.google.common.collect.Comparators;
import java.util.Collection;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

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

    public boolean overlaps(AddressRange other) {
        return first.compareTo(other.last) <= 0 && other.first.compareTo(last) <= 0;
    }

    /** Returns the addresses that both have. The two must overlap. */
    public AddressRange intersection(AddressRange other) {
        return new AddressRange(Comparators.max(first, other.first), Comparators.min(last, other.last));
    }

    /** Returns the parts of this range that none of the others covers. */
    public List<AddressRange> minus(Collection<AddressRange> others) {
        List<AddressRange> left = List.of(this);
        for (AddressRange other : others) {
            left = left.stream().flatMap(part -> part.minus(other)).toList();
        }
        return left;
    }

    private Stream<AddressRange> minus(AddressRange other) {
        if (!overlaps(other)) {
            return Stream.of(this);
        }
        Stream.Builder<AddressRange> left = Stream.builder();
        if (first.compareTo(other.first) < 0) {
            left.add(new AddressRange(first, other.first.previous()));
        }
        if (other.last.compareTo(last) < 0) {
            left.add(new AddressRange(other.last.next(), last));
        }
        return left.build();
    }

    /** Returns the fewest CIDR blocks that have exactly these addresses. */
    public List<Cidr> blocks() {
        return blocksIn(Cidr.everything(family())).toList();
    }

    private Stream<Cidr> blocksIn(Cidr block) {
        if (!overlaps(of(block))) {
            return Stream.empty();
        }
        return contains(block.network()) && contains(block.last())
                ? Stream.of(block)
                : block.halves().stream().flatMap(this::blocksIn);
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

package dev.netmoor.model.net;

import static com.google.common.base.Preconditions.checkArgument;

import com.fasterxml.jackson.annotation.JsonCreator;
import com.fasterxml.jackson.annotation.JsonValue;
import com.google.common.collect.ImmutableSortedSet;
import dev.netmoor.model.text.BadInputException;
import dev.netmoor.model.text.Text;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;

/** A block of addresses in CIDR notation. Its host bits are zero. */
public record Cidr(IpAddress network, int length) implements Comparable<Cidr> {

    public Cidr {
        checkArgument(length >= 0 && length <= network.family().bits(), "the prefix length %s is out of range", length);
        network = masked(network, length);
    }

    /** Parses "10.0.0.0/8", or a single address. It rejects host bits, because they are usually a typo. */
    @JsonCreator
    public static Cidr parse(String text) {
        int slash = text.indexOf('/');
        if (slash < 0) {
            return of(IpAddress.parse(text));
        }
        IpAddress address = IpAddress.parse(text.substring(0, slash));
        String length = text.substring(slash + 1);
        int bits = address.family().bits();
        if (!length.matches("[0-9]{1,3}") || Integer.parseInt(length) > bits) {
            throw new BadInputException(
                    Text.quoted(text) + " has no valid prefix length",
                    "write a number from 0 to " + bits + " after the slash");
        }
        Cidr block = new Cidr(address, Integer.parseInt(length));
        if (!block.network.equals(address)) {
            throw new BadInputException(
                    Text.quoted(text) + " has host bits set",
                    "write " + block + " for the network, or " + address + " for the one address");
        }
        return block;
    }

    public static Cidr of(IpAddress address) {
        return new Cidr(address, address.family().bits());
    }

    public static Cidr everything(Family family) {
        return new Cidr(IpAddress.any(family), 0);
    }

    /** Returns, in sorted order, the blocks that are not contained in another. */
    public static List<Cidr> outermost(Collection<Cidr> blocks) {
        List<Cidr> outermost = new ArrayList<>();
        for (Cidr block : ImmutableSortedSet.copyOf(blocks)) {
            if (outermost.isEmpty() || !outermost.get(outermost.size() - 1).contains(block)) {
                outermost.add(block);
            }
        }
        return outermost;
    }

    public Family family() {
        return network.family();
    }

    public boolean contains(IpAddress address) {
        return address.family() == family() && masked(address, length).equals(network);
    }

    public boolean contains(Cidr other) {
        return other.length >= length && contains(other.network);
    }

    public boolean overlaps(Cidr other) {
        return contains(other) || other.contains(this);
    }

    public IpAddress last() {
        int hostBits = family().bits() - length;
        return new IpAddress(
                family(),
                network.high() | ~withoutLastBits(-1, hostBits - 64),
                network.low() | ~withoutLastBits(-1, hostBits));
    }

    public boolean isOneAddress() {
        return length == family().bits();
    }

    /** Returns the text form, without the prefix length if the block is a single address. */
    public String brief() {
        return isOneAddress() ? network.toString() : toString();
    }

    /** Splits the block into its lower and upper half. */
    public List<Cidr> halves() {
        int bit = family().bits() - length - 1;
        checkArgument(bit >= 0, "%s is one address", this);
        IpAddress upper = bit >= 64
                ? new IpAddress(family(), network.high() | 1L << (bit - 64), network.low())
                : new IpAddress(family(), network.high(), network.low() | 1L << bit);
        return List.of(new Cidr(network, length + 1), new Cidr(upper, length + 1));
    }

    private static IpAddress masked(IpAddress address, int length) {
        int hostBits = address.family().bits() - length;
        return new IpAddress(
                address.family(),
                withoutLastBits(address.high(), hostBits - 64),
                withoutLastBits(address.low(), hostBits));
    }

    private static long withoutLastBits(long value, int count) {
        return count >= 64 ? 0 : value & -1L << Math.max(count, 0);
    }

    @Override
    public int compareTo(Cidr other) {
        int order = network.compareTo(other.network);
        return order != 0 ? order : Integer.compare(length, other.length);
    }

    @JsonValue
    @Override
    public String toString() {
        return network + "/" + length;
    }
}

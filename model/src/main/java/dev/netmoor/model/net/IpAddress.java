package dev.netmoor.model.net;

import static com.google.common.base.Preconditions.checkArgument;

import com.fasterxml.jackson.annotation.JsonCreator;
import com.fasterxml.jackson.annotation.JsonValue;
import com.google.common.net.InetAddresses;
import dev.netmoor.model.text.BadInputException;
import dev.netmoor.model.text.Text;
import java.net.Inet6Address;
import java.net.UnknownHostException;
import java.nio.ByteBuffer;
import java.util.Optional;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** An IPv4 or IPv6 address. IPv4 uses the last 32 bits of {@code low}. */
public record IpAddress(Family family, long high, long low) implements Comparable<IpAddress> {
    private static final Pattern CHARACTERS = Pattern.compile("[0-9a-fA-F:.]{2,45}");

    /** The group to which a host sends an unsolicited neighbor advertisement. */
    public static final IpAddress ALL_NODES = parse("ff02::1");

    @JsonCreator
    public static IpAddress parse(String text) {
        return tryParse(text)
                .orElseThrow(() -> new BadInputException(
                        Text.quoted(text) + " is not an IP address", "write one like 10.0.0.5 or fd00::5"));
    }

    public static Optional<IpAddress> tryParse(String text) {
        return CHARACTERS.matcher(text).matches() && InetAddresses.isInetAddress(text)
                ? Optional.of(of(InetAddresses.forString(text).getAddress()))
                : Optional.empty();
    }

    /** Creates an address from 4 or 16 bytes in network order. */
    public static IpAddress of(byte[] bytes) {
        checkArgument(bytes.length == 4 || bytes.length == 16, "an IP address has 4 or 16 bytes, not %s", bytes.length);
        ByteBuffer buffer = ByteBuffer.wrap(bytes);
        return bytes.length == 4
                ? new IpAddress(Family.IPV4, 0, Integer.toUnsignedLong(buffer.getInt()))
                : new IpAddress(Family.IPV6, buffer.getLong(), buffer.getLong());
    }

    /** Returns the wildcard address, 0.0.0.0 or ::. */
    public static IpAddress any(Family family) {
        return new IpAddress(family, 0, 0);
    }

    public byte[] bytes() {
        return family == Family.IPV4
                ? ByteBuffer.allocate(4).putInt((int) low).array()
                : ByteBuffer.allocate(16).putLong(high).putLong(low).array();
    }

    IpAddress next() {
        return new IpAddress(family, low == -1 ? high + 1 : high, low + 1);
    }

    IpAddress previous() {
        return new IpAddress(family, low == 0 ? high - 1 : high, low - 1);
    }

    public boolean isAny() {
        return high == 0 && low == 0;
    }

    public boolean isLoopback() {
        return family == Family.IPV4 ? low >>> 24 == 127 : (high == 0 && low == 1);
    }

    public boolean isMulticast() {
        return family == Family.IPV4 ? low >>> 28 == 0xe : high >>> 56 == 0xff;
    }

    public boolean isLinkLocal() {
        return family == Family.IPV4 ? low >>> 16 == 0xa9fe : high >>> 54 == 0x3fa;
    }

    /** Returns whether sockets bound to this address and to the other would conflict on the same port. */
    public boolean competesWith(IpAddress other) {
        return family == other.family && (isAny() || other.isAny() || equals(other));
    }

    /** Returns the text that goes before ":port", which has brackets for IPv6. */
    public String bracketed() {
        return family == Family.IPV4 ? toString() : "[" + this + "]";
    }

    @Override
    public int compareTo(IpAddress other) {
        // This is written out because sorting a large list spends most of its time here.
        if (family != other.family) {
            return family.compareTo(other.family);
        }
        return high != other.high ? Long.compareUnsigned(high, other.high) : Long.compareUnsigned(low, other.low);
    }

    @JsonValue
    @Override
    public String toString() {
        if (family == Family.IPV4) {
            return (low >>> 24) + "." + (low >>> 16 & 0xff) + "." + (low >>> 8 & 0xff) + "." + (low & 0xff);
        }
        try {
            return InetAddresses.toAddrString(Inet6Address.getByAddress(null, bytes(), null));
        } catch (UnknownHostException wrongLength) {
            throw new AssertionError(wrongLength);
        }
    }

    /** Each port is hashed a dozen times in a pass, and C1 compiles a record's own methods poorly. */
    @Override
    public int hashCode() {
        return 31 * (31 * family.hashCode() + Long.hashCode(high)) + Long.hashCode(low);
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof IpAddress that && low == that.low && high == that.high && family == that.family;
    }
}

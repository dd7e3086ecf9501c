package dev.netmoor.model.net;

import static com.google.common.base.Preconditions.checkArgument;

import com.fasterxml.jackson.annotation.JsonCreator;
import com.fasterxml.jackson.annotation.JsonValue;
import dev.netmoor.model.text.BadInputException;
import dev.netmoor.model.text.Text;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.regex.Pattern;

/** An Ethernet address, held in the low 48 bits. */
public record Mac(long bits) {
    private static final Pattern FORM = Pattern.compile("\\p{XDigit}{2}([:-]\\p{XDigit}{2}){5}");

    @JsonCreator
    public static Mac parse(String text) {
        if (!FORM.matcher(text).matches()) {
            throw new BadInputException(
                    Text.quoted(text) + " is not a MAC address", "write one like 02:00:00:00:00:01");
        }
        return new Mac(Long.parseLong(text.replaceAll("[:-]", ""), 16));
    }

    public static Mac of(byte[] bytes) {
        checkArgument(bytes.length == 6, "a MAC address has 6 bytes, not %s", bytes.length);
        return new Mac(ByteBuffer.allocate(8).put(2, bytes).getLong());
    }

    public byte[] bytes() {
        return Arrays.copyOfRange(ByteBuffer.allocate(8).putLong(bits).array(), 2, 8);
    }

    @JsonValue
    @Override
    public String toString() {
        return HexFormat.ofDelimiter(":").formatHex(bytes());
    }

    /** Returns the IPv6 link-local address that the kernel derives from this MAC. */
    public IpAddress linkLocal() {
        long spread = ((bits >>> 24) << 40) | (0xfffeL << 24) | (bits & 0xff_ffff);
        return new IpAddress(Family.IPV6, 0xfe80L << 48, spread ^ (0x02L << 56));
    }
}

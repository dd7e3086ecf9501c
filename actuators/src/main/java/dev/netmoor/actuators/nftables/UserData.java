package dev.netmoor.actuators.nftables;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.common.base.CharMatcher;
import com.google.common.primitives.Bytes;
import dev.netmoor.actuators.linux.Syscalls;
import java.util.Arrays;
import java.util.Optional;

/** Encodes and decodes the user data that nft attaches to rules and sets: entries of type, length and value. */
final class UserData {
    private static final int COMMENT = 0;

    private UserData() {}

    static byte[] ofComment(String comment) {
        return of(COMMENT, Syscalls.cString(comment));
    }

    static Optional<String> commentIn(byte[] userdata) {
        return entry(userdata, COMMENT).map(bytes -> CharMatcher.is('\0').trimTrailingFrom(new String(bytes, UTF_8)));
    }

    static byte[] of(int type, byte[] value) {
        return Bytes.concat(new byte[] {(byte) type, (byte) value.length}, value);
    }

    static Optional<byte[]> entry(byte[] userdata, int type) {
        for (int at = 0; at + 2 <= userdata.length; ) {
            int length = Math.min(Byte.toUnsignedInt(userdata[at + 1]), userdata.length - at - 2);
            if (userdata[at] == type) {
                return Optional.of(Arrays.copyOfRange(userdata, at + 2, at + 2 + length));
            }
            at += 2 + length;
        }
        return Optional.empty();
    }
}

package dev.netmoor.actuators.nftables;

import com.google.common.primitives.Bytes;
import java.util.Arrays;
import java.util.Optional;

/** Encodes and decodes the user data that nft attaches to rules and sets: entries of type, length and value. */
final class UserData {
    private UserData() {}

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

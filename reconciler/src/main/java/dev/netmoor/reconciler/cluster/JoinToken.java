package dev.netmoor.reconciler.cluster;

import com.google.common.base.Ascii;
import com.google.common.base.CharMatcher;
import com.google.common.hash.HashCode;
import com.google.common.hash.Hashing;
import com.google.common.io.BaseEncoding;
import dev.netmoor.model.net.IpAddress;
import dev.netmoor.model.text.BadInputException;
import java.io.ByteArrayOutputStream;
import java.nio.ByteBuffer;
import java.security.SecureRandom;
import java.util.HexFormat;
import java.util.List;
import java.util.stream.IntStream;

/**
 * All that a host needs to join. Its text is in base 32, so that letter case and line breaks do not matter.
 *
 * @param authority the SHA-256 of the authority's certificate, by which the host knows a real server
 * @param secret the secret by which a server knows the host
 */
record JoinToken(HashCode authority, String secret, List<IpAddress> servers) {
    private static final String START = "netmoor1-";
    private static final BaseEncoding DIGITS = BaseEncoding.base32().lowerCase().omitPadding();
    private static final int FINGERPRINT_BYTES = 32;
    private static final int SECRET_BYTES = 16;
    private static final int ADDRESS_BYTES = 4;
    private static final int CHECKSUM_BYTES = 4;
    private static final int LONGEST_TEXT = 1000;

    static String newSecret() {
        byte[] secret = new byte[SECRET_BYTES];
        new SecureRandom().nextBytes(secret);
        return HexFormat.of().formatHex(secret);
    }

    /** The error quotes nothing of the text. */
    static JoinToken parse(String typed) {
        String text = Ascii.toLowerCase(CharMatcher.whitespace()
                .or(CharMatcher.anyOf("\uFEFF\uFFFD\0\"'"))
                .removeFrom(typed));
        if (!text.startsWith(START) || text.length() > LONGEST_TEXT) {
            throw new BadInputException("that is not a join token", "print one with netmoor cluster token on a server");
        }
        String digits = text.substring(START.length());
        byte[] all = DIGITS.canDecode(digits) ? DIGITS.decode(digits) : new byte[0];
        int addressBytes = all.length - FINGERPRINT_BYTES - SECRET_BYTES - CHECKSUM_BYTES;
        if (addressBytes > 0 && addressBytes % ADDRESS_BYTES == 0) {
            ByteBuffer fields = ByteBuffer.wrap(all);
            JoinToken token = new JoinToken(
                    HashCode.fromBytes(next(fields, FINGERPRINT_BYTES)),
                    HexFormat.of().formatHex(next(fields, SECRET_BYTES)),
                    IntStream.range(0, addressBytes / ADDRESS_BYTES)
                            .mapToObj(each -> IpAddress.of(next(fields, ADDRESS_BYTES)))
                            .toList());
            if (token.text().equals(text)) {
                return token;
            }
        }
        throw new BadInputException("the token is wrong: it is cut short or mistyped", "copy all of it again");
    }

    String text() {
        ByteArrayOutputStream fields = new ByteArrayOutputStream();
        fields.writeBytes(authority.asBytes());
        fields.writeBytes(HexFormat.of().parseHex(secret));
        servers.forEach(server -> fields.writeBytes(server.bytes()));
        fields.writeBytes(Hashing.crc32().hashBytes(fields.toByteArray()).asBytes());
        return START + DIGITS.encode(fields.toByteArray());
    }

    private static byte[] next(ByteBuffer fields, int length) {
        byte[] field = new byte[length];
        fields.get(field);
        return field;
    }

    @Override
    public String toString() {
        return "a join token";
    }
}

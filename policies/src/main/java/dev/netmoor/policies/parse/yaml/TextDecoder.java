package dev.netmoor.policies.parse.yaml;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.nio.ByteBuffer;
import java.nio.CharBuffer;
import java.nio.charset.Charset;
import java.nio.charset.CharsetDecoder;
import java.nio.charset.StandardCharsets;

/** Turns a file's bytes into text, however an editor saved them. */
public final class TextDecoder {
    /** The maximum size of a file. A caller needs to read only one more byte to get a larger file rejected. */
    public static final int LARGEST_FILE = 1 << 20;

    private static final String BYTE_ORDER_MARK = "\uFEFF";

    private TextDecoder() {}

    /**
     * Reads UTF-8 or UTF-16, with or without a byte-order mark. Every line of the result ends in a line feed alone.
     *
     * @throws InvalidFileException if the file is too large or in another encoding
     */
    public static String decode(String name, byte[] bytes) {
        if (bytes.length > LARGEST_FILE) {
            throw tooLarge(name);
        }
        return decodeAnySize(name, bytes);
    }

    /** The caller must have limited the size. */
    public static String decodeAnySize(String name, byte[] bytes) {
        Charset charset = charsetOf(bytes);
        CharsetDecoder decoder = charset.newDecoder();
        CharBuffer decoded = CharBuffer.allocate(bytes.length);
        boolean malformed =
                decoder.decode(ByteBuffer.wrap(bytes), decoded, true).isError();
        String text = decoded.flip().toString().replace("\r\n", "\n").replace('\r', '\n');
        if (malformed) {
            throw new InvalidFileException(
                    SourceLine.after(name, text), "this line is not valid " + charset, "save the file as UTF-8");
        }
        if (text.contains("\0")) {
            throw new InvalidFileException(
                    SourceLine.after(name, text.substring(0, text.indexOf('\0'))),
                    "this is not text in UTF-8 or UTF-16",
                    "check that it is the right file, and save it as UTF-8");
        }
        // Concatenated files have a byte-order mark at the start of each part.
        return text.replace("\n" + BYTE_ORDER_MARK, "\n").replaceFirst("^" + BYTE_ORDER_MARK + "+", "");
    }

    static InvalidFileException tooLarge(String name) {
        return new InvalidFileException(
                new SourceLine(name, 1),
                "the file is larger than 1 MiB",
                "check that it is the right file, or shorten it");
    }

    /**
     * Without a byte-order mark, UTF-16 is detected by a zero byte, since a YAML file starts with an ASCII character.
     */
    private static Charset charsetOf(byte[] bytes) {
        if (bytes.length < 2) {
            return UTF_8;
        }
        int start = Short.toUnsignedInt(ByteBuffer.wrap(bytes).getShort());
        if (start == 0xfeff || bytes[0] == 0) {
            return StandardCharsets.UTF_16BE;
        }
        return start == 0xfffe || bytes[1] == 0 ? StandardCharsets.UTF_16LE : UTF_8;
    }
}

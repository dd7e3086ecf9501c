package dev.netmoor.policies.parse.yaml;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.nio.ByteBuffer;
import java.nio.CharBuffer;
import java.nio.charset.Charset;
import java.nio.charset.CharsetDecoder;
import java.nio.charset.StandardCharsets;

/** Turns a file's bytes into text, however an editor saved them. */
public final class TextDecoder {
    /** The most bytes in a file. To have a larger one refused, a caller need read only one byte more. */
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
        // Files that were joined have a mark at the start of each part.
        return text.replace("\n" + BYTE_ORDER_MARK, "\n").replaceFirst("^" + BYTE_ORDER_MARK + "+", "");
    }

    static InvalidFileException tooLarge(String name) {
        return new InvalidFileException(
                new SourceLine(name, 1),
                "the file is larger than 1 MiB",
                "check that it is the right file, or shorten it");
    }

    /** With no mark, UTF-16 shows in the zero byte beside the first character, which is ASCII in any YAML file. */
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

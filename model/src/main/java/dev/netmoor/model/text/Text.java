package dev.netmoor.model.text;

import java.util.regex.Pattern;

/** Escapes user input, so that it cannot forge other parts of a message. */
public final class Text {
    private static final int LONGEST_QUOTE = 80;
    private static final Pattern INVISIBLE = Pattern.compile("[\\p{Cc}\\p{Cf}\\p{Zl}\\p{Zp}]");

    private Text() {}

    /** Returns the text in quotes, on one line, and truncated if it is long. */
    public static String quoted(String text) {
        String shown = text.length() > LONGEST_QUOTE ? text.substring(0, LONGEST_QUOTE) + "..." : text;
        return '"' + printable(shown) + '"';
    }

    /** Escapes line ends, terminal control codes and other invisible characters. */
    public static String printable(String text) {
        for (int index = 0; index < text.length(); index++) {
            char character = text.charAt(index);
            if (character < ' ' || character > '~') {
                return INVISIBLE
                        .matcher(text)
                        .replaceAll(found -> "\\\\u%04x".formatted(found.group().codePointAt(0)));
            }
        }
        return text;
    }
}

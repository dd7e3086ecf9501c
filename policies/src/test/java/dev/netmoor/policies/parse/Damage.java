package dev.netmoor.policies.parse;

import java.util.List;
import java.util.Random;

/** Corrupts a text in a few places. The same seed gives the same result. */
public final class Damage {
    private static final List<String> PIECES = List.of(
            " ",
            "\n",
            "\n  ",
            "\t",
            "\r",
            ":",
            ": ",
            "- ",
            "-",
            "=",
            "/",
            ".",
            ",",
            "[",
            "]",
            "{",
            "}",
            "\"",
            "'",
            "\\",
            "#",
            "*",
            "&a ",
            "*a",
            "<<: ",
            "? ",
            "|",
            ">",
            "!",
            "!!",
            "!!map ",
            "!!null ",
            "!reset ",
            "!override ",
            "%",
            "---\n",
            "~",
            "[]",
            "{}",
            "$",
            "${",
            "$(",
            "`",
            ";",
            "0",
            "9",
            "99999999999",
            "a",
            "é",
            "😀",
            "\ud83d",
            "\0",
            "\033",
            "\u0085",
            "\u00a0",
            "\u2028",
            "\"\\UFFFFFFFF\"",
            "label:");

    private final Random random;

    public Damage(long seed) {
        random = new Random(seed);
    }

    public String to(String text) {
        StringBuilder damaged = new StringBuilder(text);
        for (int edits = 1 + random.nextInt(3); edits > 0; edits--) {
            int start = random.nextInt(damaged.length() + 1);
            switch (random.nextInt(4)) {
                case 0 -> damaged.delete(start, start + 1 + random.nextInt(4));
                case 1 -> replaceValue(damaged, damaged.indexOf(":", start));
                default -> damaged.insert(start, piece());
            }
        }
        return damaged.toString();
    }

    /**
     * Changes a value's type. The YAML often stays valid, so this reaches deeper into the parser than a stray
     * character.
     */
    private void replaceValue(StringBuilder text, int colon) {
        if (colon >= 0) {
            int end = text.indexOf("\n", colon);
            text.replace(colon + 1, end < 0 ? text.length() : end, " " + piece());
        }
    }

    private String piece() {
        return PIECES.get(random.nextInt(PIECES.size()));
    }
}

package dev.netmoor.policies.parse.setting;

import com.google.common.base.CharMatcher;
import com.google.common.base.Splitter;
import dev.netmoor.model.text.BadInputException;
import dev.netmoor.model.text.Text;
import java.util.List;
import java.util.Locale;
import java.util.stream.Stream;

/** Text handling that all grammars share: whitespace, letter case, and the words for on and off. */
public final class Tokens {
    private static final CharMatcher SPACE = CharMatcher.whitespace();
    private static final Splitter ITEMS =
            Splitter.on(CharMatcher.anyOf(",\r\n")).trimResults(SPACE).omitEmptyStrings();
    private static final List<String> ON = List.of("on", "true", "yes");
    private static final List<String> OFF = List.of("off", "false", "no");

    private Tokens() {}

    /** Splits a text into items at commas and line breaks. */
    public static List<String> items(String text) {
        return ITEMS.splitToList(text);
    }

    /** Trims the text, and replaces each run of whitespace with one space. */
    public static String tidied(String text) {
        return SPACE.trimAndCollapseFrom(text, ' ');
    }

    /** Removes the spaces around the given punctuation marks. The whitespace must already be normalised. */
    static String closedUp(String text, String marks) {
        String closed = text;
        for (int i = 0; i < marks.length() && closed.contains(" "); i++) {
            String mark = marks.substring(i, i + 1);
            closed = closed.replace(" " + mark, mark).replace(mark + " ", mark);
        }
        return closed;
    }

    /** The form in which keys and keywords are compared. */
    public static String folded(String word) {
        return tidied(word).toLowerCase(Locale.ROOT);
    }

    public static boolean isOff(String text) {
        return OFF.contains(folded(text));
    }

    public static boolean isOn(String text) {
        String word = folded(text);
        if (!ON.contains(word) && !OFF.contains(word)) {
            List<String> known = Stream.concat(ON.stream(), OFF.stream()).toList();
            throw new BadInputException(
                    Text.quoted(text) + " is neither on nor off",
                    Spelling.cure(word, known, "write on or off (true, false, yes and no work too)"));
        }
        return ON.contains(word);
    }
}

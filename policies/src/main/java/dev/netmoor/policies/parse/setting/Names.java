package dev.netmoor.policies.parse.setting;

import com.google.common.base.Splitter;
import dev.netmoor.model.text.BadInputException;
import dev.netmoor.model.text.Text;
import java.util.List;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Validates names that are written to hosts files, rules and shell files, so that they contain no special characters.
 */
public final class Names {
    private static final int LONGEST_HOST_NAME = 253;
    private static final Pattern NAME = Pattern.compile("[A-Za-z0-9_][A-Za-z0-9_.-]*");
    private static final Pattern DEVICE = Pattern.compile("(?!\\.\\.?$)[A-Za-z0-9_.-]{1,15}");
    private static final Pattern AFTER_AT_SIGN = Pattern.compile("[a-z0-9][a-z0-9_-]{0,31}");
    private static final Pattern NUMBER = Pattern.compile("[0-9]+");

    private Names() {}

    public static boolean isName(String text) {
        return text.length() <= LONGEST_HOST_NAME && NAME.matcher(text).matches();
    }

    /** Returns whether the text looks like a mistyped address, such as 10.0.0 or 10.0.0.l, and not like a name. */
    static boolean resemblesAddress(String text) {
        List<String> parts = Splitter.on('.').omitEmptyStrings().splitToList(text);
        long numbers = parts.stream().filter(NUMBER.asMatchPredicate()).count();
        boolean startsWithDigit = !text.isEmpty() && Character.isDigit(text.charAt(0));
        return startsWithDigit && (numbers == parts.size() || (parts.size() == 4 && numbers == 3));
    }

    public static String hostName(String text) {
        if (resemblesAddress(text)) {
            throw new BadInputException(
                    Text.quoted(text) + " is a number or an address, where a host name belongs",
                    "write a name like database");
        }
        if (!isName(text) || text.contains("..")) {
            throw new BadInputException(
                    Text.quoted(text) + " is not a host name",
                    "use at most " + LONGEST_HOST_NAME
                            + " letters, digits, hyphens, underscores and single dots, with no hyphen or dot first");
        }
        return text;
    }

    /** Validates the name of a list or a pool, and returns it in lower case. */
    static String afterAtSign(String text, String what, String example) {
        String name = Tokens.folded(text);
        if (!AFTER_AT_SIGN.matcher(name).matches()) {
            throw new BadInputException(
                    Text.quoted(text) + " is not the name of " + what,
                    "use at most 32 letters, digits, hyphens and underscores, like " + example);
        }
        return name;
    }

    /** Parses the optional "dev NAME" at the end of an item. Returns null if {@code rest} is empty. */
    public static @Nullable String device(List<String> rest) {
        if (rest.isEmpty()) {
            return null;
        }
        if (rest.size() != 2 || !rest.get(0).equalsIgnoreCase("dev")) {
            throw new BadInputException(
                    Text.quoted(String.join(" ", rest)) + " is not understood",
                    "end the item before it, or with \"dev NAME\"");
        }
        String name = rest.get(1);
        if (!DEVICE.matcher(name).matches()) {
            throw new BadInputException(
                    Text.quoted(name) + " is not a device name",
                    "use at most 15 letters, digits, dots, hyphens and underscores, like eth0");
        }
        return name;
    }

    /** Validates an absolute file path, and removes repeated slashes. */
    public static String absolutePath(String text) {
        List<String> parts = Splitter.on('/').omitEmptyStrings().splitToList(text);
        if (!text.startsWith("/")
                || text.endsWith("/")
                || parts.contains("..")
                || parts.contains(".")
                || !Text.printable(text).equals(text)) {
            throw new BadInputException(
                    Text.quoted(text) + " is not the full path of a file",
                    "write one like /srv/app/file, without . or ..");
        }
        return "/" + String.join("/", parts);
    }
}

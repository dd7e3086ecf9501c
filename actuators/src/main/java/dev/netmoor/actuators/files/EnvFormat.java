package dev.netmoor.actuators.files;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.netmoor.actuators.error.ActuatorException;
import dev.netmoor.model.resource.Resource;
import dev.netmoor.model.resource.links.EnvFile;
import dev.netmoor.model.text.Text;
import java.util.Arrays;
import java.util.Map;
import java.util.TreeMap;
import java.util.regex.Pattern;

/** Formats variables as lines of {@code export KEY=value}, which any POSIX shell can source safely. */
final class EnvFormat implements Format {
    private static final String EXPORT = "export ";
    private static final String ESCAPED_QUOTE = "'\\''";
    private static final Pattern NAME = Pattern.compile("[A-Za-z_][A-Za-z0-9_]*");
    private static final Pattern NEEDS_NO_QUOTES = Pattern.compile("[A-Za-z0-9_@%+=:,./-]*");

    @Override
    public byte[] encode(Resource resource) {
        Map<String, String> variables = ((EnvFile) resource).variables();
        variables.forEach((name, value) -> {
            if (!isWritable(name, value)) {
                throw new ActuatorException(
                        "the variable " + Text.quoted(name) + " has a name or value that a shell cannot hold",
                        "change the variable, or do not share it");
            }
        });
        return render(variables);
    }

    @Override
    public Resource decode(byte[] content) {
        String text = new String(content, UTF_8);
        Map<String, String> variables = new TreeMap<>();
        for (int at = 0; at < text.length(); ) {
            int equals = text.indexOf('=', at);
            if (!text.startsWith(EXPORT, at) || equals < 0) {
                return altered();
            }
            StringBuilder value = new StringBuilder();
            String name = text.substring(at + EXPORT.length(), equals);
            at = readValue(text, equals + 1, value);
            if (!isWritable(name, value.toString())) {
                return altered();
            }
            variables.put(name, value.toString());
        }
        return Arrays.equals(render(variables), content) ? new EnvFile(variables, true) : altered();
    }

    @Override
    public Resource altered() {
        return new EnvFile(Map.of(), false);
    }

    /** Appends one unquoted value, and returns the index of the next line. */
    private static int readValue(String text, int from, StringBuilder value) {
        boolean quoted = false;
        int at = from;
        while (at < text.length() && (quoted || text.charAt(at) != '\n')) {
            if (quoted && text.startsWith(ESCAPED_QUOTE, at)) {
                value.append('\'');
                at += ESCAPED_QUOTE.length();
            } else if (text.charAt(at) == '\'') {
                quoted = !quoted;
                at++;
            } else {
                value.append(text.charAt(at++));
            }
        }
        return at + 1;
    }

    private static byte[] render(Map<String, String> variables) {
        StringBuilder text = new StringBuilder();
        variables.forEach((name, value) -> text.append(EXPORT + name + "=" + quoted(value) + "\n"));
        return text.toString().getBytes(UTF_8);
    }

    private static String quoted(String value) {
        return NEEDS_NO_QUOTES.matcher(value).matches() ? value : "'" + value.replace("'", ESCAPED_QUOTE) + "'";
    }

    private static boolean isWritable(String name, String value) {
        return NAME.matcher(name).matches()
                && value.indexOf('\0') < 0
                && UTF_8.newEncoder().canEncode(value);
    }
}

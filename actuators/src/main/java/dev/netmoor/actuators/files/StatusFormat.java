package dev.netmoor.actuators.files;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.netmoor.model.resource.Resource;
import dev.netmoor.model.resource.links.Readiness;
import java.util.Arrays;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Formats the status as one line. Control characters and lone surrogates are written as %uXXXX. */
final class StatusFormat implements Format {
    private static final Pattern UNSAFE = Pattern.compile("[\\p{Cc}\\p{Cs}]|%(?=u)");
    private static final Pattern ESCAPE = Pattern.compile("%u([0-9a-f]{4})");

    @Override
    public byte[] encode(Resource resource) {
        String line = UNSAFE.matcher(((Readiness) resource).line())
                .replaceAll(found -> "%%u%04x".formatted((int) found.group().charAt(0)));
        return (line + "\n").getBytes(UTF_8);
    }

    @Override
    public Resource decode(byte[] content) {
        String line = new String(content, 0, Math.max(0, content.length - 1), UTF_8);
        Readiness readiness = new Readiness(ESCAPE.matcher(line)
                .replaceAll(
                        found -> Matcher.quoteReplacement(Character.toString(Integer.parseInt(found.group(1), 16)))));
        return Arrays.equals(encode(readiness), content) ? readiness : altered();
    }

    @Override
    public Resource altered() {
        return new Readiness("");
    }
}

package dev.netmoor.model.net;

import static com.google.common.base.Preconditions.checkArgument;

import com.fasterxml.jackson.annotation.JsonCreator;
import com.fasterxml.jackson.annotation.JsonValue;
import dev.netmoor.model.text.BadInputException;
import dev.netmoor.model.text.Text;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;

/** An inclusive range of ports, which may be a single port. */
public record PortRange(int first, int last) {
    public static final int HIGHEST = 65_535;

    private static final Pattern FORM = Pattern.compile("([0-9]{1,9})(?:-([0-9]{1,9}))?");

    public PortRange {
        checkArgument(0 <= first && first <= last && last <= HIGHEST, "%s-%s is not a valid port range", first, last);
    }

    @JsonCreator
    public static PortRange parse(String text) {
        Matcher form = FORM.matcher(text);
        if (!form.matches()) {
            throw new BadInputException(
                    Text.quoted(text) + " is not a port", "write a number like 80, or a range like 8000-8099");
        }
        int first = Integer.parseInt(form.group(1));
        int last = form.group(2) == null ? first : Integer.parseInt(form.group(2));
        if (Math.min(first, last) < 1 || Math.max(first, last) > HIGHEST) {
            throw new BadInputException("port " + text + " is out of range", "use ports from 1 to " + HIGHEST);
        }
        if (first > last) {
            throw new BadInputException("the range " + text + " runs backwards", "write " + last + "-" + first);
        }
        return new PortRange(first, last);
    }

    public static PortRange of(int port) {
        return new PortRange(port, port);
    }

    public int size() {
        return last - first + 1;
    }

    public boolean contains(int port) {
        return first <= port && port <= last;
    }

    public boolean overlaps(PortRange other) {
        return first <= other.last && other.first <= last;
    }

    public IntStream stream() {
        return IntStream.rangeClosed(first, last);
    }

    @JsonValue
    @Override
    public String toString() {
        return first == last ? Integer.toString(first) : first + "-" + last;
    }
}

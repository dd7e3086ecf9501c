package dev.netmoor.model.net;

import static com.google.common.base.Preconditions.checkArgument;

import com.fasterxml.jackson.annotation.JsonCreator;
import com.fasterxml.jackson.annotation.JsonValue;
import dev.netmoor.model.text.BadInputException;
import dev.netmoor.model.text.Text;
import java.util.stream.IntStream;

/** An inclusive range of ports, which may be a single port. */
public record PortRange(int first, int last) {
    public static final int HIGHEST = 65_535;

    private static final int MOST_DIGITS = 9;

    public PortRange {
        checkArgument(0 <= first && first <= last && last <= HIGHEST, "%s-%s is not a valid port range", first, last);
    }

    @JsonCreator
    public static PortRange parse(String text) {
        // A setting can have a thousand ports, and a regular expression would be most of their cost.
        int dash = text.indexOf('-');
        int first = numberIn(text, 0, dash < 0 ? text.length() : dash);
        int last = dash < 0 ? first : numberIn(text, dash + 1, text.length());
        if (Math.min(first, last) < 1 || Math.max(first, last) > HIGHEST) {
            throw new BadInputException("port " + text + " is out of range", "use ports from 1 to " + HIGHEST);
        }
        if (first > last) {
            throw new BadInputException("the range " + text + " runs backwards", "write " + last + "-" + first);
        }
        return new PortRange(first, last);
    }

    private static int numberIn(String text, int start, int end) {
        boolean isNumber = start < end && end - start <= MOST_DIGITS;
        for (int at = start; isNumber && at < end; at++) {
            isNumber = text.charAt(at) >= '0' && text.charAt(at) <= '9';
        }
        if (!isNumber) {
            throw new BadInputException(
                    Text.quoted(text) + " is not a port", "write a number like 80, or a range like 8000-8099");
        }
        return Integer.parseInt(text, start, end, 10);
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

package dev.netmoor.policies.parse;

import com.google.common.base.CharMatcher;
import dev.netmoor.model.ProblemSource;
import dev.netmoor.model.Text;
import dev.netmoor.model.plan.Cause;

/** A line of a file, counted from 1. */
public record Place(String file, int line) {
    /** The line on which a text that starts the file ends. */
    public static Place after(String file, CharSequence start) {
        return new Place(file, CharMatcher.is('\n').countIn(start) + 1);
    }

    /** The cause that a problem on this line has. */
    public Cause cause() {
        return new Cause(null, toString(), ProblemSource.file(file));
    }

    @Override
    public String toString() {
        return Text.printable(file) + ":" + line;
    }
}

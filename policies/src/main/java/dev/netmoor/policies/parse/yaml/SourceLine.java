package dev.netmoor.policies.parse.yaml;

import com.google.common.base.CharMatcher;
import dev.netmoor.model.problem.ProblemSource;
import dev.netmoor.model.problem.Provenance;
import dev.netmoor.model.text.Text;

/** A line of a file, counted from 1. */
public record SourceLine(String file, int line) {
    /** The line on which a text that starts the file ends. */
    public static SourceLine after(String file, CharSequence start) {
        return new SourceLine(file, CharMatcher.is('\n').countIn(start) + 1);
    }

    /** The cause that a problem on this line has. */
    public Provenance cause() {
        return new Provenance(null, toString(), ProblemSource.file(file));
    }

    @Override
    public String toString() {
        return Text.printable(file) + ":" + line;
    }
}

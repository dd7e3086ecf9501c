package dev.netmoor.policies.parse.yaml;

import com.google.common.base.CharMatcher;
import dev.netmoor.model.problem.ProblemSource;
import dev.netmoor.model.problem.Provenance;
import dev.netmoor.model.text.Text;

/** A line of a file, counted from 1. */
public record SourceLine(String file, int line) {
    /** Returns the line on which {@code start}, a prefix of the file's text, ends. */
    public static SourceLine after(String file, CharSequence start) {
        return new SourceLine(file, CharMatcher.is('\n').countIn(start) + 1);
    }

    /** Returns the provenance for a problem on this line. */
    public Provenance provenance() {
        return new Provenance(null, toString(), ProblemSource.file(file));
    }

    @Override
    public String toString() {
        return Text.printable(file) + ":" + line;
    }
}

package dev.netmoor.reconciler.doctor;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** A pure function from facts to findings. */
abstract class Check {
    private final String name;

    /** Scripts depend on the name, so it must not change. */
    Check(String name) {
        this.name = name;
    }

    /**
     * Returns the faults. The stream may read an unknown fact at any point, which marks the rest of the check as
     * skipped.
     */
    abstract Stream<Finding> faults(Facts facts);

    /** Returns the message for a check that found no fault. */
    abstract String okMessage(Facts facts);

    final List<Finding> run(Facts facts) {
        List<Finding> findings = new ArrayList<>();
        try {
            faults(facts).distinct().forEachOrdered(findings::add);
            if (findings.isEmpty()) {
                findings.add(new Finding(name, Finding.Verdict.OK, okMessage(facts), null));
            }
        } catch (Probed.Unknown unknown) {
            findings.add(new Finding(name, Finding.Verdict.SKIPPED, unknown.why.cause(), unknown.why.cure()));
        }
        return findings;
    }

    final Finding error(String message, String cure) {
        return new Finding(name, Finding.Verdict.ERROR, message, cure);
    }

    final Finding warning(String message, String cure) {
        return new Finding(name, Finding.Verdict.WARNING, message, cure);
    }

    final Finding notice(String message, String cure) {
        return new Finding(name, Finding.Verdict.NOTICE, message, cure);
    }

    static Stream<Finding> when(boolean condition, Finding finding) {
        return condition ? Stream.of(finding) : Stream.empty();
    }

    /**
     * Compares a version such as "5.10.0-28-amd64" with the given one. An unparsable version does not count as older.
     */
    static boolean isOlder(String version, int major, int minor) {
        Matcher numbers = Pattern.compile("([0-9]{1,4})\\.([0-9]{1,4})").matcher(version);
        return numbers.lookingAt()
                && Arrays.compare(
                                new int[] {Integer.parseInt(numbers.group(1)), Integer.parseInt(numbers.group(2))},
                                new int[] {major, minor})
                        < 0;
    }
}

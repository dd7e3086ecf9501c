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

    /** The name is promised to scripts. */
    Check(String name) {
        this.name = name;
    }

    /** What is wrong. It may ask for facts that are not known, as far down the stream as it needs them. */
    abstract Stream<Finding> faults(Facts facts);

    /** What to say if nothing is. */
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

    static Stream<Finding> when(boolean condition, Finding finding) {
        return condition ? Stream.of(finding) : Stream.empty();
    }

    /** Whether a version such as "5.10.0-28-amd64" is before the given one. One that cannot be read is not. */
    static boolean isOlder(String version, int major, int minor) {
        Matcher numbers = Pattern.compile("([0-9]{1,4})\\.([0-9]{1,4})").matcher(version);
        return numbers.lookingAt()
                && Arrays.compare(
                                new int[] {Integer.parseInt(numbers.group(1)), Integer.parseInt(numbers.group(2))},
                                new int[] {major, minor})
                        < 0;
    }
}

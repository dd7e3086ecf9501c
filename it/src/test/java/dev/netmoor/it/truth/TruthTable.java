package dev.netmoor.it.truth;

import static org.assertj.core.api.Assertions.assertThat;

import dev.netmoor.it.lab.Host;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.awaitility.core.ConditionTimeoutException;

/** Runs generated configurations on one test host, and reports each seed whose packets violate an expectation. */
final class TruthTable {
    private static final int FINDINGS_SHOWN = 8;
    private static final Path REPORTS = Path.of("target", "truth-table");

    /** The violations of the first round that had any, and the change that preceded that round. */
    private record Outcome(String moment, List<Finding> findings, String problems) {}

    private final Host host;
    private int sent;
    private int answered;
    private int granted;

    TruthTable(Host host) {
        this.host = host;
    }

    void check(List<Long> seeds) throws IOException {
        var failures = new ArrayList<String>();
        for (long seed : seeds) {
            var generator = new Generator(seed);
            var setup = generator.setup();
            var change = generator.change(setup);
            try {
                var outcome = run(seed, setup, change);
                System.out.printf(
                        "Seed %d: %d findings%n", seed, outcome.findings().size());
                if (!outcome.findings().isEmpty()) {
                    keep(seed, describe(seed, setup, outcome, Integer.MAX_VALUE));
                    failures.add(
                            failures.isEmpty()
                                    ? smallest(seed, setup, change, outcome)
                                    : describe(seed, setup, outcome, FINDINGS_SHOWN));
                }
            } catch (AssertionError | ConditionTimeoutException failure) {
                var report =
                        "Seed %d could not be run, with %s.%n%s%n%s".formatted(seed, change, failure, files(setup));
                keep(seed, report);
                failures.add(report);
            }
        }
        System.out.printf(
                "%d seeds: %d probes, %d answered, %d required to be answered%n",
                seeds.size(), sent, answered, granted);
        if (!failures.isEmpty()) {
            throw new AssertionError(String.join("\n", failures));
        }
        assertThat(answered).as("answered of %d probes", sent).isBetween(sent / 20, sent * 4 / 5);
    }

    /** Shrinks the failure: runs only the services in the first violation, and reports those if they fail too. */
    private String smallest(long seed, GeneratedHost setup, Change change, Outcome outcome) throws IOException {
        var names = outcome.findings().get(0).services(setup);
        if (!outcome.moment().isEmpty()) {
            names.add(change.service().name());
        }
        var part = setup.only(names);
        var again = part.services().isEmpty() || part.equals(setup) ? outcome : run(seed, part, change);
        return again.findings().isEmpty() || again.equals(outcome)
                ? describe(seed, setup, outcome, FINDINGS_SHOWN)
                : describe(seed, part, again, FINDINGS_SHOWN);
    }

    private Outcome run(long seed, GeneratedHost setup, Change change) throws IOException {
        try (var deployment = new Deployment(host, setup)) {
            deployment.start();
            var first = round(deployment, "", 10_000, false);
            if (!first.findings().isEmpty()
                    || setup.service(change.service().name()).isEmpty()) {
                return first;
            }
            deployment.undergo(change);
            return round(deployment, " after " + change, 20_000, seed % 4 == 0);
        }
    }

    private Outcome round(Deployment deployment, String moment, int firstSourcePort, boolean askSnapshot)
            throws IOException {
        var setup = deployment.setup();
        var namespaces = deployment.namespaces();
        var trials = new ProbeRound(host, setup, namespaces).run(firstSourcePort, askSnapshot);
        var restrictions = new MustBlock(setup, namespaces, deployment.status(), host.engine());
        var grants = new MustAllow(setup, namespaces, deployment.status(), trials);
        sent += trials.size();
        answered += (int) trials.stream().filter(ProbeOutcome::answered).count();
        granted += grants.checked();
        var findings = Stream.of(
                        trials.stream().flatMap(restrictions::brokenBy),
                        grants.findings().stream(),
                        trials.stream().flatMap(trial -> ProbeRound.disagreement(trial).stream()))
                .flatMap(each -> each)
                .toList();
        var problems = deployment
                .status()
                .path("problems")
                .valueStream()
                .map(problem -> "  " + problem + "\n")
                .collect(Collectors.joining());
        return new Outcome(moment, findings, problems);
    }

    private static String describe(long seed, GeneratedHost setup, Outcome outcome, int limit) {
        return "Seed %d has %d findings%s. Run it alone with -Dnetmoor.seeds=%d.%n%s%s--- problems in status%n%s"
                .formatted(
                        seed,
                        outcome.findings().size(),
                        outcome.moment(),
                        seed,
                        outcome.findings().stream()
                                .limit(limit)
                                .map(finding -> "  " + finding + "\n")
                                .collect(Collectors.joining()),
                        files(setup),
                        outcome.problems());
    }

    private static String files(GeneratedHost setup) {
        return "--- compose.yaml\n" + setup.composeFile() + "--- policy.yaml\n" + setup.policyFile();
    }

    private static void keep(long seed, String report) throws IOException {
        Files.writeString(Files.createDirectories(REPORTS).resolve(seed + ".txt"), report);
    }
}

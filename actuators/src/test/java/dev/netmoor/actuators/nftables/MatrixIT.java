package dev.netmoor.actuators.nftables;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.DynamicTest.dynamicTest;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.TestFactory;

/** Repeats the rule tests on each pair of kernel and libnftables, and prints a table of the results. */
class MatrixIT {
    private static final List<Class<?>> ON_EACH_PAIR = List.of(
            EverySetIT.class, SetLookupsIT.class, Ipv6ProtocolsIT.class, RefusalsIT.class, CutoffActuatorIT.class);

    private static final Path REPORTS = Path.of("target/matrix");
    private static final String ROW = "%-9s %-22s %-11s %-9s %-16s %-6s %7s  %s";
    private static final List<String> ROWS = new ArrayList<>();
    private static final ExecutorService RUNNERS = Executors.newFixedThreadPool(
            Integer.getInteger("netmoor.pairs", Runtime.getRuntime().availableProcessors()));

    @TestFactory
    List<DynamicTest> thisMachinesKernelWorksWithEveryLibrary() {
        return startAll(withEveryLibrary(Pair.MACHINE));
    }

    @Tag("long")
    @TestFactory
    List<DynamicTest> debiansKernelsWorkWithEveryLibrary() {
        String kernels = System.getProperty("netmoor.kernels", String.join(",", Pair.suites()));
        return startAll(Stream.of(kernels.split(",")).flatMap(MatrixIT::withEveryLibrary));
    }

    @AfterAll
    static void printTable() throws IOException {
        RUNNERS.shutdown();
        ROWS.add(0, ROW.formatted("kernel", "release", "package", "library", "package", "tests", "seconds", "result"));
        ROWS.forEach(System.out::println);
        Files.write(Files.createDirectories(REPORTS).resolve("pairs.txt"), ROWS);
    }

    private static Stream<Pair> withEveryLibrary(String kernel) {
        List<String> suites = Pair.suites();
        assertThat(suites).isNotEmpty();
        return suites.stream().map(library -> new Pair(kernel, library));
    }

    /** Pairs share nothing, so several run at once, and each test waits for its own pair. */
    private static List<DynamicTest> startAll(Stream<Pair> pairs) {
        return pairs.map(pair -> {
                    Future<Pair.Result> result = RUNNERS.submit(() -> pair.run(testsFor(pair), REPORTS));
                    return dynamicTest(pair.toString(), () -> check(pair, result.get()));
                })
                .toList();
    }

    /** Of these kernels, only Debian 12's accepts the last release's rules from libnftables 1.0.6. */
    private static List<Class<?>> testsFor(Pair pair) {
        boolean tookTheRelease =
                !pair.library().equals("bookworm") || pair.kernel().equals("bookworm");
        return tookTheRelease
                ? Stream.concat(ON_EACH_PAIR.stream(), Stream.of(UpgradeFromRelease.class))
                        .toList()
                : ON_EACH_PAIR;
    }

    private static void check(Pair pair, Pair.Result result) {
        Map<String, String> meant = pair.versions();
        Map<String, String> found = result.properties();
        String verdict = "FAILED";
        try {
            assertThat(result.status())
                    .withFailMessage("%s: the run ended with status %d.%n%s", pair, result.status(), result.output())
                    .isZero();
            assertThat(found)
                    .as("what %s says of its run", pair)
                    .containsEntry("kernel", meant.get("kernel"))
                    .containsEntry("library-sha256", meant.get("library-sha256"))
                    .containsEntry("passed", found.get("tests"))
                    .doesNotContainEntry("tests", "0");
            assertThat(meant.get("library-package")).as("the nft of %s", pair).startsWith(found.get("nft") + "-");
            verdict = "passed";
        } finally {
            ROWS.add(ROW.formatted(
                    pair.kernel(),
                    meant.get("kernel"),
                    meant.getOrDefault("kernel-package", "-"),
                    pair.library(),
                    meant.get("library-package"),
                    found.getOrDefault("passed", "?") + "/" + found.getOrDefault("tests", "?"),
                    result.took().toSeconds(),
                    verdict));
        }
    }
}

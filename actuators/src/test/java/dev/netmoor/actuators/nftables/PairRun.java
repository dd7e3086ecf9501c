package dev.netmoor.actuators.nftables;

import com.google.common.collect.MoreCollectors;
import com.google.common.hash.Hashing;
import dev.netmoor.actuators.Shell;
import java.io.IOException;
import java.io.PrintWriter;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.Stream;
import org.junit.platform.engine.TestExecutionResult;
import org.junit.platform.engine.discovery.DiscoverySelectors;
import org.junit.platform.launcher.EngineFilter;
import org.junit.platform.launcher.TestExecutionListener;
import org.junit.platform.launcher.TestIdentifier;
import org.junit.platform.launcher.core.LauncherDiscoveryRequestBuilder;
import org.junit.platform.launcher.core.LauncherFactory;
import org.junit.platform.launcher.listeners.SummaryGeneratingListener;
import org.junit.platform.launcher.listeners.TestExecutionSummary;

/** The program that {@link MatrixIT} starts on each pair. It runs test classes, and prints the versions it used. */
final class PairRun {
    private static final int STACK_TRACE_LINES = 6;

    private PairRun() {}

    /** Prints each finished test, to show how far a run got if it hangs or its kernel crashes. */
    private static final class Progress implements TestExecutionListener {
        @Override
        public void executionFinished(TestIdentifier test, TestExecutionResult result) {
            System.out.println(result.getStatus() + " " + test.getLegacyReportingName());
        }
    }

    public static void main(String[] classes) throws IOException {
        SummaryGeneratingListener listener = new SummaryGeneratingListener();
        LauncherFactory.create()
                .execute(
                        LauncherDiscoveryRequestBuilder.request()
                                .selectors(Stream.of(classes)
                                        .map(DiscoverySelectors::selectClass)
                                        .toList())
                                .filters(EngineFilter.includeEngines("junit-jupiter"))
                                .build(),
                        listener,
                        new Progress());
        TestExecutionSummary summary = listener.getSummary();
        PrintWriter out = new PrintWriter(System.out, true, StandardCharsets.UTF_8);
        summary.printFailuresTo(out, STACK_TRACE_LINES);

        out.println("tests=" + summary.getTestsFoundCount());
        out.println("passed=" + summary.getTestsSucceededCount());
        out.println("kernel=" + System.getProperty("os.version"));
        out.println("library-sha256=" + Hashing.sha256().hashBytes(Files.readAllBytes(loadedLibrary())));
        out.println("nft="
                + Shell.json("nft --json list tables").findValue("version").asText());
        System.exit(summary.getTotalFailureCount() == 0 ? 0 : 1);
    }

    /** Finds the libnftables that this process has mapped. The file has the same name in every version. */
    private static Path loadedLibrary() throws IOException {
        Libnftables.checkInstalled();
        return Files.readAllLines(Path.of("/proc/self/maps")).stream()
                .filter(mapping -> mapping.contains("/libnftables.so"))
                .map(mapping -> Path.of(mapping.substring(mapping.indexOf('/'))))
                .distinct()
                .collect(MoreCollectors.onlyElement());
    }
}

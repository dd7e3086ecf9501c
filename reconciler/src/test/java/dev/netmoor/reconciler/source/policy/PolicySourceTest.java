package dev.netmoor.reconciler.source.policy;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.collect.Iterables;
import dev.netmoor.model.settings.PolicyText;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import reactor.test.scheduler.VirtualTimeScheduler;

class PolicySourceTest {
    private static final String FIRST = "version: 1\n# first\n";
    private static final String SECOND = "version: 1\n# the second\n";

    @TempDir
    Path directory;

    private final VirtualTimeScheduler time = VirtualTimeScheduler.create();
    private final List<PolicyUpdate> updates = new ArrayList<>();
    private Consumer<PolicyUpdate> listener = updates::add;
    private Path file;

    @BeforeEach
    void writeTheFirst() throws IOException {
        file = Files.writeString(directory.resolve("policy.yaml"), FIRST);
    }

    @Test
    void anUnchangedFileIsReadAgainOnlyOnRequest() {
        PolicySource source = follow(file);
        time.advanceTimeBy(Duration.ofMinutes(1));
        assertThat(updates).hasSize(1);

        source.reload();
        assertThat(texts()).containsExactly(FIRST, FIRST);
    }

    @Test
    void aFileThatIsReplacedByRenameIsReadThoughItsSizeAndTimeAreTheSame() throws IOException {
        follow(file);
        String twin = FIRST.replace("first", "other");
        Path draft = Files.writeString(directory.resolve("draft"), twin);
        Files.setLastModifiedTime(draft, Files.getLastModifiedTime(file));

        Files.move(draft, file, StandardCopyOption.ATOMIC_MOVE);
        rest();

        assertThat(texts()).containsExactly(FIRST, twin);
    }

    @Test
    void anEmptiedListFileKeepsTheLastGoodListAndHoldsUpNoOtherChange() throws IOException {
        String policy = "version: 1\nlists: {abusers: {file: abusers.txt}}\n";
        Path list = Files.writeString(directory.resolve("abusers.txt"), "198.51.100.0/24\n");
        follow(Files.writeString(file, policy));

        Files.writeString(list, "");
        Files.writeString(file, policy + "trust-image-labels: on\n");
        rest();

        PolicyUpdate kept = Iterables.getLast(updates);
        assertThat(kept.policy().trustImageLabels()).isTrue();
        assertThat(kept.policy().lists().get(0).blocks().size()).isEqualTo(1);
        assertThat(kept.staleLists()).singleElement().asString().contains("abusers.txt is empty");

        Files.writeString(list, "# nobody\n");
        rest();

        assertThat(Iterables.getLast(updates).policy().lists().get(0).blocks().size())
                .isZero();
        assertThat(Iterables.getLast(updates).staleLists()).isEmpty();
    }

    @Test
    void aSymlinkSwappedHalfWayAlongThePathIsFollowed() throws IOException {
        Path next = Files.createDirectory(directory.resolve("next"));
        Files.writeString(next.resolve("policy.yaml"), SECOND);
        Path data = Files.createSymbolicLink(directory.resolve("..data"), directory);
        follow(Files.createSymbolicLink(directory.resolve("mounted.yaml"), Path.of("..data/policy.yaml")));

        Files.move(Files.createSymbolicLink(directory.resolve("..tmp"), next), data, StandardCopyOption.ATOMIC_MOVE);
        rest();

        assertThat(texts()).containsExactly(FIRST, SECOND);
    }

    @Test
    void aValidFirstHalfIsNotTakenWhileTheWriterHasTheFileOpen() throws IOException {
        follow(file);
        try (OutputStream writer = Files.newOutputStream(file)) {
            writer.write(SECOND.getBytes(UTF_8));
            rest();
            assertThat(texts()).containsExactly(FIRST);
            assertThat(lastProblem()).contains("still being written");
        }
        rest();

        assertThat(texts()).containsExactly(FIRST, SECOND);
    }

    @Test
    void aReaderDoesNotHoldUpAReload() throws IOException {
        follow(file);
        try (InputStream reader = Files.newInputStream(file)) {
            Files.writeString(file, SECOND);
            rest();
        }
        assertThat(texts()).containsExactly(FIRST, SECOND);
    }

    @ParameterizedTest
    @ValueSource(strings = {"", "version: 1\ncontainers: [{match: {na", "version: 1\ncontainer: []"})
    void aBrokenFileIsRefusedWithItsLineUntilItIsMended(String broken) throws IOException {
        follow(file);
        Files.writeString(file, broken);
        rest();
        assertThat(lastProblem()).containsPattern("policy.yaml:[12]");

        Files.writeString(file, SECOND);
        rest();
        assertThat(texts()).containsExactly(FIRST, SECOND);
    }

    @Test
    void aFileThatVanishesIsNotAnEmptyPolicyAlsoAfterARestart() throws IOException {
        follow(file);
        Files.delete(file);
        rest();

        assertThat(lastProblem()).contains("there is no such file");
        assertThat(new PolicyLocation(file, false)
                        .after(updates.get(0).text())
                        .read()
                        .problems())
                .hasSize(1);
    }

    @Test
    void theDefaultFileMayBeAbsentAndComeLater() throws IOException {
        Files.delete(file);
        follow(file);
        rest();
        assertThat(updates).containsExactly(PolicyUpdate.NO_FILE);

        Files.writeString(file, SECOND);
        rest();
        assertThat(texts()).containsExactly(SECOND);
    }

    @Test
    void aDirectoryIsRefusedWithTheLikelyReason() {
        follow(directory);

        assertThat(lastProblem()).contains("the path is a directory", "mount");
    }

    @Test
    void anExceptionInTheListenerDoesNotStopPolling() throws IOException {
        follow(file);
        listener = update -> {
            throw new IllegalStateException("thrown by a test");
        };
        Files.writeString(file, "version: 1");
        rest();

        listener = updates::add;
        Files.writeString(file, SECOND);
        rest();
        assertThat(texts()).containsExactly(FIRST, SECOND);
    }

    private PolicySource follow(Path path) {
        PolicySource source =
                new PolicySource(new PolicyLocation(path, false), update -> listener.accept(update), time);
        source.reload();
        source.start();
        return source;
    }

    private void rest() {
        time.advanceTimeBy(PolicySource.POLL_INTERVAL.multipliedBy(2));
    }

    private List<String> texts() {
        return updates.stream()
                .flatMap(update -> Stream.ofNullable(update.text()))
                .map(PolicyText::text)
                .toList();
    }

    private String lastProblem() {
        return Iterables.getLast(updates).problems().toString();
    }
}

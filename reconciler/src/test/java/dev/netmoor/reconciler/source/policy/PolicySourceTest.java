package dev.netmoor.reconciler.source.policy;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.nio.file.StandardOpenOption.APPEND;
import static java.nio.file.StandardOpenOption.READ;
import static java.nio.file.StandardOpenOption.WRITE;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.google.common.collect.Iterables;
import dev.netmoor.actuators.watch.Watch;
import dev.netmoor.actuators.watch.Watcher;
import dev.netmoor.model.settings.PolicyText;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.MappedByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.attribute.FileTime;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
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
    private final Watcher watcher = Watcher.start();
    private Path file;

    @TempDir
    Path elsewhere;

    @AfterEach
    void stopWatching() {
        watcher.close();
    }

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
    void aDirectoryOnTheWayMayBeReplacedOrComeLater() throws IOException {
        Path inner = directory.resolve("outer/inner");
        follow(directory.resolve("outer/../outer/inner/policy.yaml"));
        Files.writeString(Files.createDirectories(inner).resolve("policy.yaml"), FIRST);
        rest();
        Files.move(inner.getParent(), directory.resolve("old"));
        Files.writeString(Files.createDirectories(inner).resolve("policy.yaml"), SECOND);
        rest();
        assertThat(texts()).containsExactly(FIRST, SECOND);
    }

    @Test
    void anEditThroughAnotherNameOfTheFileIsFollowed() throws IOException {
        Path otherName = Files.createLink(directory.resolve("other"), file);
        follow(file);
        Files.writeString(otherName, SECOND);
        rest();
        assertThat(texts()).containsExactly(FIRST, SECOND);
    }

    @Test
    void aFileIsNotReadUntilItHasStoppedChanging() throws IOException {
        follow(file);
        Files.move(Files.writeString(directory.resolve("draft"), SECOND), file, StandardCopyOption.ATOMIC_MOVE);
        awaitNotifications();
        time.advanceTimeBy(PolicySource.POLL_INTERVAL.minusMillis(1));
        assertThat(texts()).containsExactly(FIRST);
        time.advanceTimeBy(Duration.ofMillis(1));
        assertThat(texts()).containsExactly(FIRST, SECOND);
    }

    @Test
    void aChangeWithoutANotificationIsFoundByTheSlowPoll() throws IOException {
        // The size will stay the same, so the clock of the file system must move on.
        FileTime written = Files.getLastModifiedTime(file);
        await().until(() -> Files.getLastModifiedTime(Files.createTempFile(elsewhere, "", ""))
                        .compareTo(written)
                > 0);
        MappedByteBuffer page;
        try (FileChannel channel = FileChannel.open(file, READ, WRITE)) {
            page = channel.map(FileChannel.MapMode.READ_WRITE, 0, channel.size());
        }
        follow(file);
        String twin = FIRST.replace("first", "other");
        page.put(0, twin.getBytes(UTF_8));
        rest();
        assertThat(texts()).containsExactly(FIRST);
        time.advanceTimeBy(PolicySource.POLL_INTERVAL_IF_WATCHED);
        assertThat(texts()).containsExactly(FIRST, twin);
        page.force(); // This keeps the page mapped until now. Unmapping it would raise a notification.
    }

    @Test
    void aPathThatCannotBeWatchedIsPolledOften() throws IOException {
        // procfs, like a network file system, is not known to report every change.
        follow(Path.of("/proc/self/root" + file));
        Files.writeString(file, SECOND);
        awaitNotifications();
        time.advanceTimeBy(PolicySource.POLL_INTERVAL);
        assertThat(texts()).containsExactly(FIRST);
        time.advanceTimeBy(PolicySource.POLL_INTERVAL);
        assertThat(texts()).containsExactly(FIRST, SECOND);
    }

    @Test
    void aLoopOfSymlinksIsRefusedUntilItIsMended() throws IOException {
        Path loop = Files.createSymbolicLink(directory.resolve("loop"), Path.of("loop"));
        follow(loop);
        assertThat(lastProblem()).contains("cannot be read");
        Files.move(file, loop, StandardCopyOption.ATOMIC_MOVE);
        rest();
        assertThat(texts()).containsExactly(FIRST);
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
    void aReloadThatMetAWriterIsRepeatedWhenTheWriterClosesTheUnchangedFile() throws IOException {
        PolicySource source = follow(file);
        try (OutputStream writer = Files.newOutputStream(file, APPEND)) {
            source.reload();
            assertThat(lastProblem()).contains("still being written");
        }
        rest();
        assertThat(texts()).containsExactly(FIRST, FIRST);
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
                new PolicySource(new PolicyLocation(path, false), watcher, update -> listener.accept(update), time);
        source.reload();
        source.start();
        time.advanceTimeBy(PolicySource.POLL_INTERVAL);
        return source;
    }

    /** Lets too little time pass for the slow poll, so a change is read only if it was reported. */
    private void rest() throws IOException {
        awaitNotifications();
        time.advanceTimeBy(PolicySource.POLL_INTERVAL.multipliedBy(2));
    }

    /** The kernel reports changes in order. */
    private void awaitNotifications() throws IOException {
        AtomicBoolean reported = new AtomicBoolean();
        Watch watch = watcher.whenListingChanged(elsewhere, name -> reported.set(true));
        Files.createTempFile(elsewhere, "", "");
        await().pollInterval(Duration.ofMillis(2)).untilTrue(reported);
        watch.close();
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

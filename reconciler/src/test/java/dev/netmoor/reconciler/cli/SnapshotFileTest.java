package dev.netmoor.reconciler.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.netmoor.model.catalog.ResourceTypes;
import dev.netmoor.model.resource.Kind;
import dev.netmoor.reconciler.dryrun.snapshot.SnapshotFormat;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The fixture is the snapshot of a converged host that DryRunIT writes to it/target/snapshot.json. */
class SnapshotFileTest {
    static final Path FIXTURE = Path.of("src/test/resources/snapshot-v1.json");

    @TempDir
    Path directory;

    @ParameterizedTest
    @ValueSource(strings = {"UTF-8", "UTF-16LE", "UTF-16BE"})
    void versionOneReadsInAnyEncodingThatAShellGivesIt(String encoding) throws IOException {
        var saved = ("\uFEFF" + Files.readString(FIXTURE).replace("\n", "\r\n")).getBytes(encoding);

        assertThat(diff(saved)).isEqualTo(new Invocation(0, "No changes.\n", ""));
    }

    @Test
    void aListThatALaterReleaseAddsMayBeAbsent() throws IOException {
        assertThat(edited("\"liveChanges\" : [ ],", "").status()).isZero();
    }

    @Test
    void whatCannotBeReadWholeIsRefusedWithItsCause() throws IOException {
        var whole = Files.readAllBytes(FIXTURE);
        diff(Arrays.copyOf(whole, whole.length / 2)).isRefusedWith("host.json: the file is cut short at line");
        diff(new byte[0]).isRefusedWith("the file is empty");
        diff(new byte[SnapshotFormat.LARGEST_FILE + 1]).isRefusedWith("larger than 64 MiB");
        diff(("{\"a\":" + "[".repeat(5000)).getBytes(UTF_8)).isRefusedWith("nested");
        diff("null".getBytes(UTF_8)).isRefusedWith("not a snapshot");
        assertThat(diff("PASSWORD=hunter2".getBytes(UTF_8)).err())
                .contains("line 1 is not valid JSON")
                .doesNotContain("PASSWORD");
        edited("\"version\" : 1,", "\"version\" : 2,").isRefusedWith("version 2 is newer");
        edited("\"kind\" : \"hairpin\"", "\"kind\" : \"wormhole\"").isRefusedWith(".observed.host.ours[", "upgrade");
        edited("\"image\" : \"busybox\",", "").isRefusedWith(".inventory.engine.containers[].image is missing");
    }

    @Test
    void everyKindNamesARecordThatNoOtherDoes() {
        assertThat(Stream.of(Kind.values()).map(ResourceTypes::of))
                .doesNotHaveDuplicates()
                .allMatch(Class::isRecord);
    }

    private Invocation edited(String old, String replacement) throws IOException {
        var text = Files.readString(FIXTURE);
        assertThat(text).contains(old);
        return diff(text.replace(old, replacement).getBytes(UTF_8));
    }

    private Invocation diff(byte[] snapshot) throws IOException {
        return Invocation.netmoor("diff", "--snapshot", Files.write(directory.resolve("host.json"), snapshot));
    }
}

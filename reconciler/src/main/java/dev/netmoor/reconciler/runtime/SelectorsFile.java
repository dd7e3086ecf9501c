package dev.netmoor.reconciler.runtime;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.netmoor.model.desired.Desired;
import dev.netmoor.model.inventory.Inventory;
import dev.netmoor.model.problem.Problem;
import dev.netmoor.model.problem.ProblemCode;
import dev.netmoor.model.problem.Provenance;
import dev.netmoor.model.text.BadInputException;
import dev.netmoor.policies.runtime.Selectors;
import dev.netmoor.reconciler.sync.ExternalSyncer;
import dev.netmoor.store.PrivateFile;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;

/** Keeps the {@link Selectors} in the state directory, where the runtime finds them without the daemon and after a boot. */
public final class SelectorsFile implements ExternalSyncer {
    private static final String HEADER =
            "# netmoor-runtime makes the containers that match one of these lines wait for the daemon.\n";

    private final Path file;
    private final String bootId;

    public SelectorsFile(Path stateDirectory, String bootId) {
        this.file = stateDirectory.resolve("runtime-selectors");
        this.bootId = bootId;
    }

    @Override
    public List<Problem> sync(Inventory inventory, Desired desired) {
        List<String> selectors = Selectors.of(inventory, bootId);
        try {
            write(selectors);
            return List.of();
        } catch (IOException failure) {
            return List.of(Provenance.STORE.error(
                    ProblemCode.STORE_UNWRITABLE,
                    "cannot write " + file + " (" + failure.getMessage()
                            + "), so netmoor-runtime follows an earlier policy while the daemon is down",
                    "make room on that disk, or make it writable"));
        }
    }

    /** Throws {@link BadInputException} if the file cannot be deleted. */
    public void delete() {
        try {
            write(List.of());
        } catch (IOException failure) {
            throw new BadInputException(
                    "cannot delete " + file + " (" + failure.getMessage() + ")", "delete it by hand");
        }
    }

    /** The file is compared each time, so that it is repaired like any resource. */
    private void write(List<String> selectors) throws IOException {
        if (selectors.isEmpty()) {
            if (Files.exists(file)) {
                Files.delete(file);
            }
            return;
        }
        String content = HEADER + String.join("\n", selectors) + "\n";
        if (!Files.exists(file) || !Arrays.equals(content.getBytes(UTF_8), Files.readAllBytes(file))) {
            PrivateFile.replace(file, content);
        }
    }
}

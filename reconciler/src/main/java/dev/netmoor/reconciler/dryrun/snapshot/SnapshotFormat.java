package dev.netmoor.reconciler.dryrun.snapshot;

import com.fasterxml.jackson.annotation.JsonIgnoreProperties;
import com.fasterxml.jackson.annotation.JsonProperty;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.exc.StreamConstraintsException;
import com.fasterxml.jackson.core.exc.StreamReadException;
import com.fasterxml.jackson.databind.JsonMappingException;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.exc.InvalidTypeIdException;
import com.fasterxml.jackson.databind.exc.UnrecognizedPropertyException;
import com.google.common.base.Throwables;
import dev.netmoor.model.catalog.MissingFields;
import dev.netmoor.model.text.BadInputException;
import java.io.IOException;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Writes snapshots, and reads them in UTF-8, UTF-16 or UTF-32, with or without a byte-order mark. */
public final class SnapshotFormat {
    /**
     * The maximum size of a snapshot in bytes. A caller need read only one byte more to have a larger file rejected.
     */
    public static final int LARGEST_FILE = 64 << 20;

    private static final String TAKE_AGAIN = "take it again with netmoor snapshot > FILE";
    private static final String UPGRADE = "upgrade this netmoor to the version on that host";
    private static final ObjectMapper JSON = ModelMapping.mapper();

    @JsonIgnoreProperties(ignoreUnknown = true)
    private record Header(
            @JsonProperty("version") @Nullable Object version,
            @JsonProperty("takenAt") @Nullable String takenAt) {}

    private SnapshotFormat() {}

    public static String write(Snapshot snapshot) {
        try {
            return JSON.writeValueAsString(SnapshotDocument.of(snapshot)) + "\n";
        } catch (JsonProcessingException impossible) {
            throw new IllegalStateException(impossible);
        }
    }

    /** Returns the snapshot as a tree, for another JSON writer. */
    public static JsonNode tree(Snapshot snapshot) {
        return JSON.valueToTree(SnapshotDocument.of(snapshot));
    }

    /**
     * Reads a whole snapshot.
     *
     * @param name the file's name in messages
     * @throws BadInputException if it cannot be used
     */
    public static Snapshot read(String name, byte[] bytes) {
        try {
            checkHeader(bytes);
            return document(bytes).snapshot();
        } catch (BadInputException bad) {
            throw new BadInputException(name + ": " + bad.reason(), bad.cure());
        }
    }

    private static void checkHeader(byte[] bytes) {
        if (bytes.length > LARGEST_FILE) {
            throw new BadInputException("the file is larger than 64 MiB", "check that it is the right file");
        }
        if (bytes.length == 0) {
            throw new BadInputException("the file is empty", TAKE_AGAIN + ", and check that the command succeeds");
        }
        Header header;
        try {
            header = JSON.readValue(bytes, Header.class);
        } catch (IOException failure) {
            throw unparsable(failure);
        }
        if (header != null && header.version() instanceof Integer version && version > SnapshotDocument.VERSION) {
            throw new BadInputException("snapshot version " + version + " is newer than this netmoor reads", UPGRADE);
        }
        if (header == null
                || header.takenAt() == null
                || !Integer.valueOf(SnapshotDocument.VERSION).equals(header.version())) {
            throw notASnapshot();
        }
    }

    /** The parser's own messages are not shown, because they quote the file, which may be a wrong file with secrets. */
    private static BadInputException unparsable(IOException failure) {
        Throwable root = Throwables.getRootCause(failure);
        if (root instanceof StreamConstraintsException) {
            return new BadInputException(
                    "the file is nested more than 1000 deep, or has an overlong value",
                    "check that it is the right file");
        }
        if (root instanceof StreamReadException syntax && syntax.getLocation() != null) {
            int line = syntax.getLocation().getLineNr();
            return new BadInputException(
                    syntax.getOriginalMessage().contains("end-of-input")
                            ? "the file is cut short at line " + line
                            : "line " + line + " is not valid JSON",
                    TAKE_AGAIN);
        }
        return notASnapshot();
    }

    private static SnapshotDocument document(byte[] bytes) {
        try {
            SnapshotDocument document = JSON.readValue(bytes, SnapshotDocument.class);
            MissingFields.firstIn(document, "").ifPresent(path -> {
                throw damaged(path + " is missing");
            });
            return document;
        } catch (UnrecognizedPropertyException | InvalidTypeIdException unknown) {
            throw new BadInputException(pathOf(unknown) + " is not known to this netmoor", UPGRADE);
        } catch (JsonMappingException wrong) {
            throw new BadInputException(
                    pathOf(wrong) + " has no value that this netmoor can read", TAKE_AGAIN + ", or " + UPGRADE);
        } catch (IOException failure) {
            throw unparsable(failure);
        }
    }

    private static String pathOf(JsonMappingException failure) {
        return failure.getPath().stream()
                .map(step -> step.getFieldName() == null ? "[" + step.getIndex() + "]" : "." + step.getFieldName())
                .collect(Collectors.joining());
    }

    private static BadInputException notASnapshot() {
        return new BadInputException("this is not a snapshot", "make one with netmoor snapshot > FILE");
    }

    static BadInputException damaged(String how) {
        return new BadInputException("the snapshot is damaged: " + how, TAKE_AGAIN);
    }
}

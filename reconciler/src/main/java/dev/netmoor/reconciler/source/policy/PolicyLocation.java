package dev.netmoor.reconciler.source.policy;

import dev.netmoor.model.problem.ProblemCode;
import dev.netmoor.model.problem.Provenance;
import dev.netmoor.model.settings.PolicyFile;
import dev.netmoor.model.settings.PolicyText;
import dev.netmoor.model.text.BadInputException;
import dev.netmoor.policies.parse.policyfile.PolicyParser;
import dev.netmoor.policies.parse.yaml.InvalidFileException;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.AccessDeniedException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * The path of the policy file.
 *
 * @param required false for the default path, which need not exist
 * @param lastSources the sources of the last good policy, from which a list is taken while its file is broken
 * @param joinedCluster reads the section that {@code netmoor cluster} has made, or throws {@link BadInputException}
 */
public record PolicyLocation(
        Path path, boolean required, Map<String, String> lastSources, Supplier<Optional<String>> joinedCluster) {
    public PolicyLocation(Path path, boolean required) {
        this(path, required, Map.of(), Optional::empty);
    }

    public PolicyLocation with(Supplier<Optional<String>> cluster) {
        return new PolicyLocation(path, required, lastSources, cluster);
    }

    /** A file that was in force becomes required. If it vanishes, an editor is probably replacing it. */
    public PolicyLocation after(@Nullable PolicyText lastGood) {
        return new PolicyLocation(
                path,
                required || (lastGood != null && lastGood.name().equals(path.toString())),
                lastGood == null ? lastSources : lastGood.sources(),
                joinedCluster);
    }

    public PolicyUpdate read() {
        try {
            return read(joinedCluster
                    .get()
                    .map(section -> Map.of(PolicyText.JOINED_CLUSTER, section))
                    .orElse(Map.of()));
        } catch (BadInputException damaged) {
            return refused(damaged.reason(), damaged.cure());
        }
    }

    private PolicyUpdate read(Map<String, String> joined) {
        if (Files.isDirectory(path)) {
            return refused(
                    "the path is a directory",
                    "name the policy file itself; Docker makes a directory when the source of a mount is missing");
        }
        try (InputStream stream = Files.newInputStream(path)) {
            // One byte past the limit is enough for the parser to reject the file.
            PolicyText text = PolicyParser.decode(path.toString(), stream.readNBytes(PolicyParser.LARGEST_FILE + 1));
            return parse(new PolicyText(text.name(), text.text(), joined));
        } catch (InvalidFileException invalid) {
            return PolicyUpdate.refused(invalid.problems());
        } catch (NoSuchFileException absent) {
            return required
                    ? refused("there is no such file", "create it; the line \"version: 1\" is an empty policy")
                    : joined.isEmpty()
                            ? PolicyUpdate.NO_FILE
                            : parse(new PolicyText("netmoor cluster", "version: 1\n", joined));
        } catch (AccessDeniedException denied) {
            return refused("permission denied", "run netmoor as a user who may read it");
        } catch (IOException failure) {
            return refused("the file cannot be read (" + failure.getMessage() + ")", "check the path");
        }
    }

    private PolicyUpdate parse(PolicyText text) {
        NamedFiles files = new NamedFiles(path, lastSources);
        try {
            PolicyFile policy = PolicyParser.parse(text, files);
            Map<String, String> sources = new HashMap<>(files.texts());
            sources.putAll(text.sources());
            return new PolicyUpdate(
                    new PolicyText(text.name(), text.text(), sources),
                    policy,
                    files.paths(),
                    List.of(),
                    files.staleLists());
        } catch (InvalidFileException invalid) {
            return new PolicyUpdate(null, PolicyFile.EMPTY, files.paths(), invalid.problems());
        }
    }

    private PolicyUpdate refused(String cause, String cure) {
        return PolicyUpdate.refused(
                List.of(Provenance.ofFile(path.toString()).error(ProblemCode.FILE_UNREADABLE, cause, cure)));
    }
}

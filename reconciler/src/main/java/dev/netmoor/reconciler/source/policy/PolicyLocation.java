package dev.netmoor.reconciler.source.policy;

import dev.netmoor.model.problem.Problem;
import dev.netmoor.model.problem.ProblemCode;
import dev.netmoor.model.problem.Provenance;
import dev.netmoor.model.settings.PolicyFile;
import dev.netmoor.model.settings.PolicyText;
import dev.netmoor.model.text.BadInputException;
import dev.netmoor.model.text.Text;
import dev.netmoor.policies.parse.policyfile.PolicyParser;
import dev.netmoor.policies.parse.yaml.InvalidFileException;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.AccessDeniedException;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * The path of the policy file.
 *
 * @param required false for the default path, which need not exist
 */
public record PolicyLocation(Path path, boolean required) {
    /** A file that was in force becomes required. If it vanishes, an editor is probably replacing it. */
    public PolicyLocation after(@Nullable PolicyText lastGood) {
        return new PolicyLocation(
                path, required || (lastGood != null && lastGood.name().equals(path.toString())));
    }

    public PolicyUpdate read() {
        if (Files.isDirectory(path)) {
            return refused(
                    "the path is a directory",
                    "name the policy file itself; Docker makes a directory when the source of a mount is missing");
        }
        try (InputStream stream = Files.newInputStream(path)) {
            // One byte past the limit is enough for the parser to reject the file.
            PolicyText text = PolicyParser.decode(path.toString(), stream.readNBytes(PolicyParser.LARGEST_FILE + 1));
            return parse(text);
        } catch (InvalidFileException invalid) {
            return PolicyUpdate.refused(invalid.problems());
        } catch (NoSuchFileException absent) {
            return required
                    ? refused("there is no such file", "create it; the line \"version: 1\" is an empty policy")
                    : PolicyUpdate.NO_FILE;
        } catch (AccessDeniedException denied) {
            return refused("permission denied", "run netmoor as a user who may read it");
        } catch (IOException failure) {
            return refused("the file cannot be read (" + failure.getMessage() + ")", "check the path");
        }
    }

    private PolicyUpdate parse(PolicyText text) {
        List<Path> named = new ArrayList<>();
        Map<String, String> sources = new HashMap<>();
        try {
            PolicyFile policy = PolicyParser.parse(
                    text,
                    source -> sources.computeIfAbsent(source, first -> {
                        Path file = beside(source);
                        named.add(file);
                        return textOf(file);
                    }));
            return new PolicyUpdate(new PolicyText(text.name(), text.text(), sources), policy, named, List.of());
        } catch (InvalidFileException invalid) {
            return new PolicyUpdate(null, PolicyFile.EMPTY, named, invalid.problems());
        }
    }

    private Path beside(String source) {
        try {
            return path.resolveSibling(source);
        } catch (InvalidPathException malformed) {
            throw new BadInputException(Text.quoted(source) + " is not a path", "name a file");
        }
    }

    private static String textOf(Path source) {
        if (!Files.isRegularFile(source)) {
            throw new BadInputException(
                    "there is no file " + Text.printable(source.toString()),
                    "create it; a relative path starts at the policy file's directory");
        }
        try (InputStream stream = Files.newInputStream(source)) {
            return PolicyParser.decode(source.toString(), stream.readNBytes(PolicyParser.LARGEST_FILE + 1))
                    .text();
        } catch (InvalidFileException invalid) {
            Problem first = invalid.problems().get(0);
            throw new BadInputException(first.place() + ": " + first.cause(), first.cure());
        } catch (IOException failure) {
            throw new BadInputException(
                    Text.printable(source.toString()) + " cannot be read", "run netmoor as a user who may read it");
        }
    }

    private PolicyUpdate refused(String cause, String cure) {
        return PolicyUpdate.refused(
                List.of(Provenance.ofFile(path.toString()).error(ProblemCode.FILE_UNREADABLE, cause, cure)));
    }
}

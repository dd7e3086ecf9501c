package dev.netmoor.reconciler.source.policy;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.netmoor.model.net.BlockSet;
import dev.netmoor.model.problem.Problem;
import dev.netmoor.model.problem.ProblemCode;
import dev.netmoor.model.problem.Provenance;
import dev.netmoor.model.settings.PolicyText;
import dev.netmoor.model.text.BadInputException;
import dev.netmoor.model.text.Text;
import dev.netmoor.policies.parse.policyfile.ListFile;
import dev.netmoor.policies.parse.policyfile.PolicyParser;
import dev.netmoor.policies.parse.yaml.InvalidFileException;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** Reads the templates and lists that one policy file names, and remembers what it has read. */
final class NamedFiles implements PolicyParser.Sources {
    private final Path policyFile;
    private final Map<String, String> lastTexts;
    private final Set<Path> paths = new LinkedHashSet<>();
    private final Map<String, String> texts = new HashMap<>();
    private final List<Problem> staleLists = new ArrayList<>();

    NamedFiles(Path policyFile, Map<String, String> lastTexts) {
        this.policyFile = policyFile;
        this.lastTexts = lastTexts;
    }

    @Override
    public String read(String path) {
        return texts.computeIfAbsent(path, first -> {
            Path file = locate(path);
            try {
                return PolicyParser.decode(file.toString(), bytesOf(file, PolicyParser.LARGEST_FILE))
                        .text();
            } catch (InvalidFileException invalid) {
                Problem problem = invalid.problems().get(0);
                throw new BadInputException(problem.place() + ": " + problem.cause(), problem.cure());
            }
        });
    }

    /** A list that a failed download has broken must not hold up the other changes to the policy. */
    @Override
    public BlockSet readList(String path) {
        Path file = locate(path);
        String key = PolicyText.keyOfList(path);
        try {
            byte[] bytes = bytesOf(file, ListFile.LARGEST_FILE);
            // A failed download leaves an empty file, which must not lift a deny.
            if (bytes.length == 0 && !lastTexts.getOrDefault(key, "").isEmpty()) {
                throw new BadInputException(
                        Text.printable(file.toString()) + " is empty",
                        "restore it; to empty the list, leave a comment line in it");
            }
            BlockSet blocks = ListFile.parse(file.toString(), bytes);
            texts.put(key, ListFile.textOf(blocks));
            return blocks;
        } catch (BadInputException broken) {
            String lastGood = lastTexts.get(key);
            if (lastGood == null) {
                throw broken;
            }
            texts.put(key, lastGood);
            staleLists.add(Provenance.ofFile(file.toString())
                    .error(
                            ProblemCode.LIST_STALE,
                            broken.reason() + ", so the last good list stays in force",
                            broken.cure()));
            return ListFile.parse(file.toString(), lastGood.getBytes(UTF_8));
        }
    }

    List<Path> paths() {
        return List.copyOf(paths);
    }

    Map<String, String> texts() {
        return texts;
    }

    List<Problem> staleLists() {
        return List.copyOf(staleLists);
    }

    private Path locate(String path) {
        try {
            Path file = policyFile.resolveSibling(path);
            paths.add(file);
            return file;
        } catch (InvalidPathException malformed) {
            throw new BadInputException(Text.quoted(path) + " is not a path", "name a file");
        }
    }

    /** One byte past the limit is enough for the parser to reject the file. */
    private static byte[] bytesOf(Path file, int limit) {
        if (!Files.isRegularFile(file)) {
            throw new BadInputException(
                    "there is no file " + Text.printable(file.toString()),
                    "create it; a relative path starts at the policy file's directory");
        }
        try (InputStream stream = Files.newInputStream(file)) {
            return stream.readNBytes(limit + 1);
        } catch (IOException failure) {
            throw new BadInputException(
                    Text.printable(file.toString()) + " cannot be read", "run netmoor as a user who may read it");
        }
    }
}

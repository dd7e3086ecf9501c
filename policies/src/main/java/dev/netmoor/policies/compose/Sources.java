package dev.netmoor.policies.compose;

import dev.netmoor.model.text.BadInputException;
import dev.netmoor.model.text.Text;
import dev.netmoor.policies.parse.yaml.InvalidFileException;
import dev.netmoor.policies.parse.yaml.ParseErrors;
import dev.netmoor.policies.parse.yaml.SourceLine;
import dev.netmoor.policies.parse.yaml.Yaml;
import dev.netmoor.policies.parse.yaml.YamlReader;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;

/** Loads and caches the files of a project, so that each is read at most once. */
final class Sources {
    private static final int MOST_FILES = 1000;

    private final Function<String, Optional<byte[]>> furtherFiles;
    private final ParseErrors errors;
    private final ExpansionLimit budget;
    private final Map<String, Optional<ComposeInput.File>> known = new HashMap<>();

    Sources(Function<String, Optional<byte[]>> furtherFiles, ParseErrors errors, ExpansionLimit budget) {
        this.furtherFiles = furtherFiles;
        this.errors = errors;
        this.budget = budget;
    }

    /** Loads a file. If it is required and missing, this reports an error at {@code place}. */
    Optional<ComposeInput.File> file(SourceLine place, String path, boolean required) {
        if (known.size() >= MOST_FILES && !known.containsKey(path)) {
            throw new InvalidFileException(
                    place, "the project names more than " + MOST_FILES + " files", "join some of them");
        }
        return errors.attempt(place, () -> load(path, required))
                .flatMap(Function.identity())
                .map(file -> {
                    budget.spend(place, file.text().length());
                    return file;
                });
    }

    private Optional<ComposeInput.File> load(String path, boolean required) {
        Optional<ComposeInput.File> file = known.computeIfAbsent(
                path, name -> furtherFiles.apply(name).map(bytes -> ComposeInput.File.decode(name, bytes)));
        if (required && file.isEmpty()) {
            throw new BadInputException(
                    "there is no file " + Text.quoted(path),
                    "create it or correct the path; only local files are read");
        }
        return file;
    }

    /** The YAML documents of a Compose file. Several are merged like several files. */
    List<Yaml.Mapping> documents(ComposeInput.File file) {
        return YamlReader.documents(file.name(), file.text(), errors).stream()
                .map(document -> errors.mapping(document, "a Compose file"))
                .toList();
    }
}

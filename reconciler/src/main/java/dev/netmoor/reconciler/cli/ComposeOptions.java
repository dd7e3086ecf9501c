package dev.netmoor.reconciler.cli;

import com.google.common.base.Splitter;
import dev.netmoor.model.text.BadInputException;
import dev.netmoor.model.text.Text;
import dev.netmoor.policies.compose.ComposeInput;
import dev.netmoor.policies.compose.ComposeProject;
import dev.netmoor.policies.compose.ComposeReader;
import dev.netmoor.policies.parse.yaml.TextDecoder;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The options that name a Compose project. They work like those of {@code docker compose}. */
final class ComposeOptions {
    @Option(
            names = "--compose",
            paramLabel = "FILE",
            description = "Plan as if this Compose project were running. Repeat the option to merge files.")
    private List<Path> files = List.of();

    @Option(
            names = "--profile",
            paramLabel = "NAME",
            description = "A Compose profile to enable; may be repeated. Default: COMPOSE_PROFILES")
    private List<String> profiles = List.of();

    @Option(
            names = "--env-file",
            paramLabel = "FILE",
            description =
                    "Variables for the Compose files; may be repeated. Default: COMPOSE_ENV_FILES, else .env beside the first")
    private List<Path> envFiles = List.of();

    @Option(
            names = "--project-name",
            paramLabel = "NAME",
            description = "The Compose project's name. Default: as Compose chooses it")
    private @Nullable String projectName;

    boolean isEmpty() {
        return files.isEmpty() && profiles.isEmpty() && envFiles.isEmpty() && projectName == null;
    }

    Optional<ComposeProject> project(Map<String, String> environment) {
        if (files.isEmpty()) {
            if (!isEmpty()) {
                throw new BadInputException(
                        "--profile, --env-file and --project-name need a Compose file", "name one with --compose");
            }
            return Optional.empty();
        }
        List<ComposeInput.File> texts = files.stream().map(ComposeOptions::text).toList();
        Path directory = files.get(0).toAbsolutePath().normalize().getParent();
        return Optional.of(ComposeReader.read(new ComposeInput(
                texts,
                envFiles(environment),
                environment,
                Set.copyOf(profiles),
                projectName,
                directory == null ? "" : Objects.toString(directory.getFileName(), ""),
                ComposeOptions::referencedFile)));
    }

    private List<ComposeInput.File> envFiles(Map<String, String> environment) {
        List<Path> named = !envFiles.isEmpty()
                ? envFiles
                : Splitter.on(',')
                        .omitEmptyStrings()
                        .splitToStream(environment.getOrDefault("COMPOSE_ENV_FILES", ""))
                        .map(Path::of)
                        .toList();
        Path usual = files.get(0).resolveSibling(".env");
        // A directory named .env is most likely a Python virtual environment.
        return (named.isEmpty() && Files.isRegularFile(usual) ? List.of(usual) : named)
                .stream().map(ComposeOptions::text).toList();
    }

    private static ComposeInput.File text(Path file) {
        return ComposeInput.File.decode(file.toString(), InputFiles.required(file, TextDecoder.LARGEST_FILE));
    }

    private static Optional<byte[]> referencedFile(String path) {
        try {
            return InputFiles.ifPresent(Path.of(path), TextDecoder.LARGEST_FILE);
        } catch (InvalidPathException unusable) {
            throw new BadInputException(
                    Text.quoted(path) + " is not a valid path on this system",
                    "correct it, or run netmoor in a UTF-8 locale");
        }
    }
}

package dev.netmoor.policies.compose;

import static com.google.common.base.Preconditions.checkArgument;

import dev.netmoor.model.text.BadInputException;
import dev.netmoor.policies.parse.yaml.InvalidFileException;
import dev.netmoor.policies.parse.yaml.TextDecoder;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Everything that {@code docker compose} would look at.
 *
 * @param files in the order of their -f options; relative paths in them start at the first one's directory
 * @param envFiles the project's .env file, or those of the --env-file options, of which a later one wins
 * @param profiles the active profiles; if there are none, COMPOSE_PROFILES applies
 * @param projectName the -p option, or null
 * @param directoryName the name of the first file's directory, which names the project if nothing else does
 * @param furtherFiles gives a file that another one names, or nothing if it is absent. The path is absolute, or relative
 *     in the way that the names of {@code files} are. It may throw {@link BadInputException} to say why it cannot.
 */
public record ComposeInput(
        List<File> files,
        List<File> envFiles,
        Map<String, String> environment,
        Set<String> profiles,
        @Nullable String projectName,
        String directoryName,
        Function<String, Optional<byte[]>> furtherFiles) {

    public ComposeInput {
        checkArgument(!files.isEmpty(), "no Compose file");
        files = List.copyOf(files);
        envFiles = List.copyOf(envFiles);
        environment = Map.copyOf(environment);
        profiles = Set.copyOf(profiles);
    }

    /** A file's path and its text. */
    public record File(String name, String text) {
        /** Throws {@link InvalidFileException} if the file is too large, or neither UTF-8 nor UTF-16. */
        public static File decode(String name, byte[] bytes) {
            return new File(name, TextDecoder.decode(name, bytes));
        }

        @Override
        public String toString() {
            return name;
        }
    }

    /** Leaves out the variables, which may be secrets. */
    @Override
    public String toString() {
        return "Compose files " + files;
    }
}

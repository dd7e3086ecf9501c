package dev.netmoor.it.commands;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.netmoor.it.lab.Host;
import dev.netmoor.it.lab.HostOption;
import dev.netmoor.it.lab.HostWith;
import dev.netmoor.it.lab.Output;
import dev.netmoor.it.lab.Scenario;
import dev.netmoor.policies.compose.ComposeInput;
import dev.netmoor.policies.compose.ComposeProject;
import dev.netmoor.policies.compose.ComposeReader;
import dev.netmoor.policies.parse.yaml.InvalidFileException;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;

/** netmoor reads Compose files as the real Compose does. */
@HostWith(HostOption.NO_DAEMON)
class ComposeReadingIT {
    private static final Path CORPUS =
            Path.of("../policies/src/test/resources/compose").toAbsolutePath().normalize();
    private static final Path REFUSED = CORPUS.resolve("refused");
    private static final Map<String, String> SHELL = Map.of("FROM_SHELL", "the shell's $value");

    @Scenario
    void everyProjectReadsAsComposeReadsIt(Host host) throws IOException {
        var projects = filesIn(CORPUS, file -> Files.isDirectory(file) && !file.equals(REFUSED));

        assertThat(projects).isNotEmpty().allSatisfy(project -> {
            var files = filesIn(project, file -> file.getFileName().toString().startsWith("compose"));
            for (var profiles : List.of(Set.<String>of(), Set.of("debug"))) {
                var config = config(host, files, profiles);
                assertThat(config.exitCode()).as(config.err()).isZero();
                assertThat(ComposeFacts.of(read(files, profiles)))
                        .containsExactlyElementsOf(ComposeFacts.of(config.json()));
            }
        });
    }

    @Scenario
    void composeRefusesWhatNetmoorRefuses(Host host) throws IOException {
        assertThat(filesIn(REFUSED, Files::isRegularFile)).isNotEmpty().allSatisfy(file -> {
            assertThatThrownBy(() -> read(List.of(file), Set.of())).isInstanceOf(InvalidFileException.class);
            assertThat(config(host, List.of(file), Set.of()).exitCode()).isOne();
        });
    }

    private static Output config(Host host, List<Path> files, Set<String> profiles) {
        var command = new ArrayList<Object>(List.of("env", "-i"));
        SHELL.forEach((name, value) -> command.add(name + "=" + value));
        command.add(host.sh("echo \"$LAB_CACHE\"/docker-28/usr/libexec/docker/cli-plugins/docker-compose"));
        files.forEach(file -> command.add("--file=" + file));
        profiles.forEach(profile -> command.add("--profile=" + profile));
        command.addAll(List.of("config", "--format=json"));
        return host.attempt(command.toArray());
    }

    static ComposeProject read(List<Path> files, Set<String> profiles) {
        var directory = files.get(0).getParent();
        return ComposeReader.read(new ComposeInput(
                files.stream()
                        .map(Path::toString)
                        .map(name -> ComposeInput.File.decode(name, bytes(name).orElseThrow()))
                        .toList(),
                List.of(ComposeInput.File.decode(
                        ".env", bytes(directory + "/.env").orElse(new byte[0]))),
                SHELL,
                profiles,
                null,
                directory.getFileName().toString(),
                ComposeReadingIT::bytes));
    }

    private static Optional<byte[]> bytes(String path) {
        try {
            return Optional.of(Files.readAllBytes(Path.of(path)));
        } catch (NoSuchFileException absent) {
            return Optional.empty();
        } catch (IOException failure) {
            throw new UncheckedIOException(failure);
        }
    }

    private static List<Path> filesIn(Path directory, Predicate<Path> wanted) throws IOException {
        try (var files = Files.list(directory)) {
            return files.filter(wanted).sorted().toList();
        }
    }
}

package dev.netmoor.it.commands;

import static dev.netmoor.it.lab.Eventually.eventually;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import dev.netmoor.it.lab.Host;
import dev.netmoor.it.lab.Scenario;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Tag;

/**
 * Follows docs/tutorial.md on a test host. It saves each {@code yaml} block under the name in its first line, and runs
 * each command of a {@code console} block. A command must print the output that the page shows, where "..." matches any
 * text. If the page shows no output, the command must succeed.
 */
class TutorialIT {
    private static final Pattern BLOCK = Pattern.compile("(?ms)^```(yaml|console)\n(.*?)^```$");
    private static final Pattern COMMAND = Pattern.compile("(?m)^\\$ (.*)\n((?:[^$].*\n)*)");
    private static final Pattern ELLIPSIS = Pattern.compile("\\s*\\.\\.\\.\\s*");

    @Scenario
    @Tag("docker28")
    void everyCommandPrintsWhatThePageShows(Host host) throws IOException {
        var page = Files.readString(Path.of("../docs/tutorial.md"));
        var directory = host.newDirectory();
        long commandsRun = 0;

        for (var block : BLOCK.matcher(page).results().toList()) {
            var text = block.group(2);
            if (block.group(1).equals("yaml")) {
                Files.writeString(directory.resolve(text.substring("# ".length(), text.indexOf('\n'))), text);
                continue;
            }
            for (var command : COMMAND.matcher(text).results().toList()) {
                run(host, directory, command.group(1), command.group(2).strip());
                commandsRun++;
            }
        }

        assertThat(commandsRun)
                .isPositive()
                .isEqualTo(page.lines().filter(line -> line.startsWith("$ ")).count());
        assertThat(host.netmoor().log()).contains("repaired");
        assertThat(host.netmoor().awaitConverged().path("containers")).isEmpty();
    }

    private static void run(Host host, Path directory, String command, String expectedOutput) {
        // The lab already runs as root, and sudo would drop the variables that point netmoor at this test host.
        var script = "cd %s; exec 2>&1; %s"
                .formatted(
                        directory, command.replace("sudo ", "").replace("/etc/netmoor/policy.yaml", "$NETMOOR_POLICY"));
        if (expectedOutput.isEmpty()) {
            host.sh(script);
            return;
        }
        var expected = ELLIPSIS.splitAsStream(expectedOutput + "\n")
                .map(Pattern::quote)
                .collect(joining(".*", "(?s)", expectedOutput.endsWith("...") ? ".*" : ""));
        // A reader types more slowly than servers start and netmoor converges, so the command may be repeated.
        eventually(() ->
                assertThat(host.attempt("sh", "-c", script).out()).as(command).matches(expected));
    }
}

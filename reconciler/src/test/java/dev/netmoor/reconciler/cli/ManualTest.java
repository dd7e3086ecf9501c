package dev.netmoor.reconciler.cli;

import static dev.netmoor.reconciler.cli.Invocation.netmoor;
import static org.assertj.core.api.Assertions.assertThat;

import dev.netmoor.model.problem.ProblemCode;
import dev.netmoor.policies.parse.setting.Labels;
import dev.netmoor.reconciler.cli.ManualPage.Example;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Checks every page of the manual against the program. A test also fails if no page has its kind of example. */
class ManualTest {
    /** Matches the top-level keys that only a policy file has, so that a policy without a version is found too. */
    private static final Pattern OF_A_POLICY =
            Pattern.compile("^(version: 1|(containers|host|templates|pools|cluster):)", Pattern.MULTILINE);

    private static final Pattern OF_COMPOSE =
            Pattern.compile("^services:.*\\bimage:", Pattern.MULTILINE | Pattern.DOTALL);
    private static final Pattern COMMAND =
            Pattern.compile("^(?:\\$ )?(?:sudo )?(?:bin/)?netmoor ([^#|>;&\\n]*)", Pattern.MULTILINE);
    private static final Pattern WORD = Pattern.compile("(?:'[^']*'|\"[^\"]*\"|\\S)+");
    private static final Pattern SETTING = Pattern.compile("^\\| `([a-z-]+)` \\| (`.*?`) \\|", Pattern.MULTILINE);
    private static final Pattern PROBLEM_CODE =
            Pattern.compile("^\\| `(.+?)` \\| [^|]+ \\| [^|]+ \\|$", Pattern.MULTILINE);

    @TempDir
    Path directory;

    @ParameterizedTest
    @MethodSource
    void policiesPassCheck(Example policy) throws IOException {
        try (Stream<Path> examples = Files.list(ManualPage.CHECKOUT.resolve("policies/examples"))) {
            for (Path template :
                    examples.filter(file -> file.toString().endsWith(".tmpl")).toList()) {
                Files.copy(template, directory.resolve(template.getFileName()));
            }
        }

        Invocation check = netmoor("check", Files.writeString(directory.resolve("policy.yaml"), policy.text()));

        assertThat(check.status()).as(check.err()).isZero();
    }

    static Stream<Example> policiesPassCheck() {
        return examples("yaml")
                .filter(example -> OF_A_POLICY.matcher(example.text()).find());
    }

    @ParameterizedTest
    @MethodSource
    void composeFilesPlanWithoutAnError(Example project) throws IOException {
        Path file = Files.writeString(directory.resolve("compose.yaml"), project.text());

        Invocation diff = netmoor("diff", "--compose", file, "--project-name", "shop", "--fail-on", "problems");

        assertThat(diff.status()).as(diff.out() + diff.err()).isZero();
    }

    static Stream<Example> composeFilesPlanWithoutAnError() {
        return examples("yaml")
                .filter(example -> OF_COMPOSE.matcher(example.text()).find()
                        && !OF_A_POLICY.matcher(example.text()).find());
    }

    @ParameterizedTest
    @MethodSource
    void labelsAreRead(Example label) {
        String[] parts = label.text().split("=", 2);

        Labels labels = Labels.read("web", Map.of(parts[0], parts[1]));

        assertThat(labels.problems()).isEmpty();
        assertThat(labels.settings().items()).isNotEmpty();
    }

    static Stream<Example> labelsAreRead() {
        Stream<Example> inCommands = examples("sh", "console")
                .flatMap(script -> words(script.text()).stream()
                        .filter(word -> word.matches("netmoor\\.[a-z-]+=.*"))
                        .map(script::part));
        String settings = ManualPage.read(ManualPage.CHECKOUT.resolve("docs/settings.md"))
                .text()
                .split("\n## ", 2)[0];
        Stream<Example> inTheTable = SETTING.matcher(settings)
                .results()
                .map(row -> new Example(
                        "docs/settings.md, " + row.group(1),
                        "netmoor." + row.group(1) + "=" + row.group(2).replace("`", "")));
        return Stream.concat(inCommands, inTheTable);
    }

    @ParameterizedTest
    @MethodSource
    void commandsAndTheirOptionsExist(Example command) {
        var parsed = Netmoor.withEveryCommand()
                .setCaseInsensitiveEnumValuesAllowed(true)
                .parseArgs(words(command.text()).toArray(String[]::new));

        assertThat(parsed.hasSubcommand() || parsed.isVersionHelpRequested() || parsed.isUsageHelpRequested())
                .isTrue();
    }

    static Stream<Example> commandsAndTheirOptionsExist() {
        return examples("sh", "console")
                .flatMap(script -> COMMAND.matcher(script.text().replace("\\\n", " "))
                        .results()
                        .map(line -> script.part(line.group(1))));
    }

    @Test
    void thePageOfProblemsExplainsExactlyTheCodes() {
        String table = ManualPage.read(ManualPage.CHECKOUT.resolve("docs/problems.md"))
                .text()
                .split("\n## Codes\n", 2)[1];

        assertThat(PROBLEM_CODE.matcher(table).results().map(row -> row.group(1)))
                .containsExactlyElementsOf(Stream.of(ProblemCode.values())
                        .map(ProblemCode::toString)
                        .toList());
    }

    @Test
    void theReferenceHasEveryCommandAndOption() {
        String reference =
                ManualPage.read(ManualPage.CHECKOUT.resolve("docs/commands.md")).text();

        Netmoor.withEveryCommand().getSubcommands().forEach((name, command) -> {
            assertThat(reference).contains("`" + name);
            command.getCommandSpec().options().stream()
                    .filter(option -> !option.hidden())
                    .forEach(option -> assertThat(reference).contains("`" + option.longestName()));
        });
    }

    @ParameterizedTest
    @MethodSource("dev.netmoor.reconciler.cli.ManualPage#all")
    void linksLeadSomewhere(ManualPage page) {
        assertThat(page.links()).allSatisfy(link -> {
            String[] parts = link.split("#", 2);
            Path target = parts[0].isEmpty() ? page.file() : page.file().resolveSibling(parts[0]);
            assertThat(target).exists();
            if (parts.length == 2) {
                assertThat(ManualPage.read(target).anchors()).contains(parts[1]);
            }
        });
    }

    @ParameterizedTest
    @MethodSource
    void javaIsQuotedFromTheFileThatItsFirstLineNames(Example code) throws IOException {
        String[] parts = code.text().split("\n", 2);
        String name = parts[0].substring("// ".length());
        String module = name.substring(0, name.indexOf('/'));
        Path file = ManualPage.CHECKOUT.resolve(module + "/src/main/java/dev/netmoor/" + name);

        assertThat(Files.readString(file)).containsIgnoringWhitespaces(parts[1]);
    }

    static Stream<Example> javaIsQuotedFromTheFileThatItsFirstLineNames() {
        return ManualPage.read(ManualPage.CHECKOUT.resolve("docs/architecture.md"))
                .examples("java");
    }

    private static Stream<Example> examples(String... languages) {
        return ManualPage.all().stream().flatMap(page -> page.examples(languages));
    }

    private static List<String> words(String script) {
        return WORD.matcher(script)
                .results()
                .map(word -> word.group().replaceAll("['\"]", ""))
                .toList();
    }
}

package dev.netmoor.policies.compose;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.netmoor.policies.compose.ComposeProject.Service;
import dev.netmoor.policies.parse.Damage;
import dev.netmoor.policies.parse.yaml.InvalidFileException;
import dev.netmoor.policies.parse.yaml.SourceLine;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Covers what the comparison with the real Compose cannot: line numbers, messages, limits and the caller's options. */
class ComposeReaderTest {
    private static final Path CORPUS = Path.of("src/test/resources/compose");
    private static final String WEB = "services:\n  web:\n    image: app\n";

    @Test
    void namesOneContainerForEachReplica() {
        ComposeProject shop = read("shop/compose.yaml");

        assertThat(service(shop, "web").containerNames()).containsExactly("shop-web-1", "shop-web-2");
        assertThat(service(shop, "db").containerNames()).containsExactly("shop-database");
        assertThat(service(shop, "idle").containerNames()).isEmpty();
        assertThat(service(shop, "cache").image()).isEqualTo("shop-cache");
    }

    @Test
    void eachMergedValueKeepsItsFileAndLine() {
        Service web = service(read("merged/compose.1.yaml", "merged/compose.2.yaml"), "web");

        assertThat(web.ports())
                .map(port -> port.value() + " " + port.place())
                .containsExactly(
                        "8443:443/tcp merged/compose.1.yaml:6",
                        "8080:80/tcp merged/compose.2.yaml:7",
                        "9090:90/tcp merged/compose.2.yaml:8");
        assertThat(web.labels().get("kept").place()).hasToString("merged/compose.1.yaml:8");
        assertThat(web.labels().get("changed").place()).hasToString("merged/compose.2.yaml:10");
        assertThat(service(read("reused/compose.yaml"), "web")
                        .labels()
                        .get("from")
                        .place())
                .hasToString("reused/lib/base.yaml:8");
    }

    @Test
    void listsTheVariablesThatWereTakenAsEmpty() {
        assertThat(read(WEB + "    hostname: $ABSENT${DEFAULTED:-a}$SET", "SET=1", null)
                        .unsetVariables())
                .isEqualTo(Map.of("ABSENT", new SourceLine("compose.yaml", 4)));
    }

    @Test
    void theOptionNamesTheProjectBeforeTheVariableTheFileAndTheDirectory() {
        String named = "name: written\n" + WEB;

        assertThat(read(named, "COMPOSE_PROJECT_NAME=variable", "option").name())
                .isEqualTo("option");
        assertThat(read(named, "COMPOSE_PROJECT_NAME=variable", null).name()).isEqualTo("variable");
        assertThat(read(named, "", null).name()).isEqualTo("written");
        assertThat(read(WEB, "", null).name()).isEqualTo("myshop");
        assertThatThrownBy(() -> read(WEB, "", "My Shop")).hasMessageContaining("cannot be the project's name");
    }

    @ParameterizedTest
    @MethodSource("refusedFiles")
    void eachInvalidFileGivesTheErrorInItsFirstLine(Path file) throws IOException {
        String name = CORPUS.relativize(file).toString();

        assertThatThrownBy(() -> read(name))
                .isInstanceOf(InvalidFileException.class)
                .hasMessageStartingWith(
                        name + ":" + Files.readAllLines(file).get(0).substring("# ".length()));
    }

    static Stream<Path> refusedFiles() throws IOException {
        try (Stream<Path> files = Files.list(CORPUS.resolve("refused"))) {
            return files.sorted().toList().stream();
        }
    }

    @Test
    void noValidComposeKeyIsReportedAsATypo() {
        String others = "annotations attach blkio_config cap_add cap_drop cgroup cgroup_parent command configs cpus"
                + " credential_spec depends_on develop devices dns dns_opt domainname entrypoint external_links"
                + " extra_hosts gpus group_add healthcheck hostname init ipc isolation logging mac_address models pid"
                + " platform post_start pre_stop privileged pull_policy read_only restart runtime secrets sysctls tmpfs"
                + " tty ulimits user userns_mode uts volumes volumes_from working_dir x-ports";

        assertThat(read(WEB + others.replaceAll("(\\S+) ?", "    $1:\n"), "", null)
                        .services())
                .hasSize(1);
    }

    @ParameterizedTest
    @ValueSource(strings = {"A=\"hunter2", "hunter2 hunter2", "A=${hunter2 }", "A=hunter2\nB=${C:?$A}"})
    void anErrorInDotEnvNamesTheLineAndNoValue(String lines) {
        assertThatThrownBy(() -> read(WEB, "# first\n" + lines, null))
                .hasMessageStartingWith(".env:" + (lines.lines().count() + 1) + ": ")
                .hasMessageNotContaining("hunter2");
    }

    @Test
    void printingAProjectShowsNoVariable() {
        ComposeProject project = read(WEB + "    environment: [PASSWORD]", "\uFEFFPASSWORD=hunter2\r\n", null);

        assertThat(service(project, "web").environment()).isEqualTo(Map.of("PASSWORD", "hunter2"));
        assertThat(project.toString()).doesNotContain("hunter2");
    }

    @Test
    void rejectsExpansionPastTheLimits() {
        assertThatThrownBy(() -> read(WEB, "A=a\n" + "A=$A$A\n".repeat(60), null))
                .hasMessageContaining("larger than 16 MiB");
        assertThatThrownBy(() -> read(WEB, "A=" + "${A:-".repeat(5000) + "}".repeat(5000), null))
                .hasMessageContaining("nested more than 40 deep");
        assertThatThrownBy(() -> read(WEB + "    scale: 1001", "", null)).hasMessageContaining("from 0 to 1000");
    }

    @ParameterizedTest
    @ValueSource(strings = {"shop/compose.yaml", "ports/compose.yaml", "variables/compose.yaml", "reused/compose.yaml"})
    void aDamagedProjectIsReadOrRefusedWithLineCauseAndCure(String name) {
        Damage damage = new Damage(4);
        String text = text(name);
        String dotEnv = text("variables/.env");
        int refused = 0;
        for (int round = 0; round < 600; round++) {
            try {
                ComposeReader.read(input(
                        List.of(new ComposeInput.File(name, text), new ComposeInput.File("b", damage.to(text))),
                        round % 4 == 0 ? damage.to(dotEnv) : dotEnv,
                        null,
                        "shop"));
            } catch (InvalidFileException refusal) {
                refused++;
                assertThat(refusal.problems())
                        .isNotEmpty()
                        .allSatisfy(problem ->
                                assertThat(problem.toString()).matches("\\P{Cc}+:[1-9][0-9]*: \\P{Cc}+; \\P{Cc}+"));
            }
        }
        assertThat(refused).isBetween(100, 590);
    }

    private static ComposeProject read(String text, String dotEnv, String projectName) {
        return ComposeReader.read(
                input(List.of(new ComposeInput.File("compose.yaml", text)), dotEnv, projectName, "_My Shop"));
    }

    private static ComposeProject read(String first, String second) {
        return read(List.of(first, second));
    }

    private static ComposeProject read(String name) {
        return read(List.of(name));
    }

    private static ComposeProject read(List<String> names) {
        List<ComposeInput.File> files = names.stream()
                .map(name -> new ComposeInput.File(name, text(name)))
                .toList();
        return ComposeReader.read(input(files, "", null, FileContext.directoryOf(names.get(0))));
    }

    private static ComposeInput input(List<ComposeInput.File> files, String dotEnv, String name, String directory) {
        return new ComposeInput(
                files,
                List.of(new ComposeInput.File(".env", dotEnv)),
                Map.of(),
                Set.of(),
                name,
                directory,
                ComposeReaderTest::corpusFile);
    }

    private static String text(String name) {
        return new String(corpusFile(name).orElseThrow(), UTF_8);
    }

    private static Optional<byte[]> corpusFile(String name) {
        try {
            return name.matches("\\w[\\w./-]*")
                    ? Optional.of(Files.readAllBytes(CORPUS.resolve(name)))
                    : Optional.empty();
        } catch (IOException absent) {
            return Optional.empty();
        }
    }

    private static Service service(ComposeProject project, String name) {
        return project.services().stream()
                .filter(service -> service.name().equals(name))
                .findFirst()
                .orElseThrow();
    }
}

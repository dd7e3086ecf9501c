package dev.netmoor.policies.parse.policyfile;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowableOfType;

import dev.netmoor.model.problem.Problem;
import dev.netmoor.model.settings.Glob;
import dev.netmoor.model.settings.PolicyFile;
import dev.netmoor.model.settings.PolicyText;
import dev.netmoor.model.settings.Settings;
import dev.netmoor.policies.parse.Damage;
import dev.netmoor.policies.parse.yaml.InvalidFileException;
import dev.netmoor.policies.parse.yaml.ParseErrors;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class PolicyParserTest {
    @Test
    void readsScalarsAsTheTextWrittenAndKnowsTheirLines() {
        PolicyFile policy = parse("""
                version: 1
                trust-image-labels: yes
                containers:
                  - match: {name: /web*, image: 1.10}
                    publish:
                      - 22:22
                      - 0755
                    docker-links: on
                    Links: db, cache:redis
                host:
                  routes: [10.30.0.0/16 via 10.0.0.254]
                """);

        assertThat(policy.trustImageLabels()).isTrue();
        assertThat(policy.containers().get(0).match())
                .containsExactly(
                        new PolicyFile.Condition(PolicyFile.Field.NAME, null, new Glob("web*")),
                        new PolicyFile.Condition(PolicyFile.Field.IMAGE, null, new Glob("1.10")));
        assertThat(described(policy.containers().get(0).settings()))
                .containsExactlyInAnyOrder("p:6 22:22/tcp", "p:7 755/tcp", "p:8 on", "p:9 db", "p:9 cache:redis");
        assertThat(described(policy.host().settings())).containsExactly("p:11 10.30.0.0/16 via 10.0.0.254");
    }

    @ParameterizedTest
    @ValueSource(strings = {"[tier=a*, public]", "{tier: a*, public: }"})
    void matchesLabelsGivenAsAListOrAMap(String labels) {
        assertThat(parse("version: 1\ncontainers:\n- match:\n    label: " + labels)
                        .containers()
                        .get(0)
                        .match())
                .containsExactly(
                        new PolicyFile.Condition(PolicyFile.Field.LABEL, "tier", new Glob("a*")),
                        new PolicyFile.Condition(PolicyFile.Field.LABEL, "public", new Glob("*")));
    }

    @Test
    void explicitKeysOverrideMergedKeysAndTheFirstMergeWins() {
        PolicyFile policy = parse("""
                version: 1
                x-first: &first {links: first, publish: 1}
                x-second: &second {links: second, hosts: a=10.0.0.1}
                containers:
                  - publish: 3
                    <<: [*first, *second]
                    match: {name: web}
                """);

        assertThat(described(policy.containers().get(0).settings()))
                .containsExactly("p:2 first", "p:3 a=10.0.0.1", "p:5 3/tcp");
    }

    @Test
    void reportsEveryErrorInLineOrder() {
        assertThat(refusal("""
                        host: {routes: default via host}
                        containers:
                          - match: {nmae: web}
                            links:
                              - db: database
                            pubilsh: 80
                          - publish: [http]
                        """).problems())
                .map(Problem::toString)
                .containsExactly(
                        "p:1: the version is missing; start the file with the line \"version: 1\"",
                        "p:1: the host cannot be its own gateway; write an address or a container",
                        "p:3: \"nmae\" is not a key of match; did you mean \"name\"?",
                        "p:5: an item of links must be text, but is a map; a colon before a space or a line's end"
                                + " makes a map: remove the space, or use quotes",
                        "p:6: \"pubilsh\" is not a key of a rule in containers; did you mean \"publish\"?",
                        "p:7: this rule does not say which containers it is for;"
                                + " add one like match: {name: web}, or match: {name: \"*\"} for all",
                        "p:7: \"http\" is not a port; write a number like 80, or a range like 8000-8099");
    }

    /** A semicolon stands for a line end. */
    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            '' | p:1: the file is empty
            '# version: 1' | p:1: the file is empty
            version:1 | p:1: the file is not a map
            version: 2;future: key | p:1: version 2 is newer than this netmoor reads
            version: 1.0 | p:1: "1.0" is not a version
            version: 1;---;version: 1 | p:3: a second YAML document
            version: 1;host:;host: | p:3: "host" is given twice, first on line 2
            version: 1;host:;HOST: | p:3: "host" is given twice, first on line 2
            version: 1;volumes: {} | p:2: "volumes" is not a key of the policy file
            version: 1;host:;\troutes: [] | p:3: YAML does not allow a tab here
            version: 1;host: {routes: [a;; | p:2: this is not valid YAML
            version: 1;host: "a;; | close the quotes
            version: 1;containers:;- match: {name: *} | p:3: a * starts an alias
            version: 1;containers:;- publish:;  - [::]:80:80 | put an item with a bracketed address in quotes
            version: 1;containers:;- match: {name: !web } | p:3: "!web" is a YAML tag
            version: 1;containers:;- match: {label: a*} | p:3: "a*" is not the key of a label
            version: 1;containers:;- match: {name: } | p:3: name is empty
            version: 1;containers:;- match: {name: "web, db"} | p:3: no name can match "web, db"
            version: 1;containers:;- match: {service: ｄｂ} | p:3: no service can match
            version:\u00a01;host: {} | p:1: this line has the blank U+00A0
            version: 1;host:;\u3000\u3000routes: a;  neighbors: b | p:3: this line has the blank U+3000
            ```yaml;version: 1;``` | p:1: this line is a fence of Markdown
            version: 1;containers:;- web | p:3: a rule in containers must be a map
            version: 1;host: {<<: text} | p:2: only maps can be merged
            version: 1;x-loop: &a [*a] | p:2: lists and maps are nested more than 40 deep
            version: 1;# \033[2J | p:2: this line has the control character U+001B
            """)
    void reportsExactlyOneError(String lines, String message) {
        assertThat(refusal(lines.replace(';', '\n')).problems())
                .singleElement()
                .asString()
                .contains(message);
    }

    @Test
    void refusesNestingAndAliasesPastTheLimits() {
        StringBuilder multiplied = new StringBuilder("version: 1\nx-0: &a0 [a, a]\n");
        for (int level = 1; level < 30; level++) {
            multiplied.append("x-%1$d: &a%1$d [*a%2$d, *a%2$d]\n".formatted(level, level - 1));
        }

        assertThat(refusal(multiplied.toString())).hasMessageContaining("with its aliases written out");
        assertThat(refusal("x-a: &a " + "a".repeat(10_000) + "\nx-b: [" + "*a,".repeat(1000) + "]"))
                .hasMessageContaining("with its aliases written out");
        assertThat(refusal("version: 1\nx-deep: " + "[".repeat(100_000)))
                .hasMessageStartingWith("p:2: lists and maps are nested");
    }

    @Test
    void limitsTheNumberOfReportedErrors() {
        List<Problem> problems = refusal("version: 1\nhost:\n  routes:\n" + "  - x\n".repeat(150))
                .problems();

        assertThat(problems)
                .hasSize(ParseErrors.MOST_REPORTED + 1)
                .last()
                .asString()
                .contains("50 more");
    }

    @Test
    void readsSurrogatePairsAtAnyOffset() {
        for (String start : List.of("#", "# ")) {
            assertThat(parse(start + "😀".repeat(2000) + "\nversion: 1")).isEqualTo(PolicyFile.EMPTY);
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"shared-settings", "own-networks"})
    void aDamagedFileIsReadOrRefusedWithLineCauseAndCure(String name) throws IOException {
        String example = Files.readString(Path.of("examples", name + ".yaml"));
        Damage damage = new Damage(3);
        int refused = 0;
        for (int round = 0; round < 2000; round++) {
            try {
                parse(damage.to(example));
            } catch (InvalidFileException refusal) {
                refused++;
                assertThat(refusal.problems())
                        .isNotEmpty()
                        .allSatisfy(
                                problem -> assertThat(problem.toString()).matches("p:[1-9][0-9]*: \\P{Cc}+; \\P{Cc}+"));
            }
        }
        assertThat(refused).isBetween(500, 1980);
    }

    private static PolicyFile parse(String text) {
        return PolicyParser.parse(new PolicyText("p", text));
    }

    private static InvalidFileException refusal(String text) {
        return catchThrowableOfType(InvalidFileException.class, () -> parse(text));
    }

    private static List<String> described(Settings settings) {
        return settings.items().stream()
                .map(item -> item.origin().place() + " " + item.setting())
                .toList();
    }
}

package dev.netmoor.policies.parse.policyfile;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.networknt.schema.InputFormat;
import com.networknt.schema.Schema;
import com.networknt.schema.SchemaRegistry;
import com.networknt.schema.SpecificationVersion;
import dev.netmoor.model.settings.Key;
import dev.netmoor.model.settings.PolicyText;
import dev.netmoor.policies.parse.yaml.InvalidFileException;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

class PolicySchemaTest {
    private final JsonNode document =
            new ObjectMapper().readTree(Path.of("../docs/policy.schema.json").toFile());
    private final Schema schema = SchemaRegistry.withDefaultDialect(SpecificationVersion.DRAFT_2020_12)
            .getSchema(document);

    PolicySchemaTest() throws IOException {}

    @Test
    void describesExactlyTheKeysThatTheParserReads() {
        Map.ofEntries(
                        Map.entry("/$defs/network", NetworksReader.NETWORK),
                        Map.entry("/$defs/pool", NetworksReader.POOL),
                        Map.entry("", PolicyParser.FILE),
                        Map.entry("/properties/host", HostReader.HOST),
                        Map.entry("/properties/host/properties/firewall", HostReader.FIREWALL),
                        Map.entry("/$defs/list", ListsReader.LIST),
                        Map.entry("/$defs/dns", HostReader.DNS),
                        Map.entry("/$defs/service", ServicesReader.SERVICE),
                        Map.entry("/$defs/template", TemplatesReader.TEMPLATE),
                        Map.entry("/$defs/template/properties/signal", TemplatesReader.SIGNAL),
                        Map.entry("/$defs/cluster", ClusterReader.CLUSTER),
                        Map.entry("/$defs/aws", ClusterReader.AWS),
                        Map.entry("/properties/openstack", OpenStackReader.OPENSTACK),
                        Map.entry("/$defs/rule", PolicyParser.RULE),
                        Map.entry("/$defs/match", MatchReader.MATCH))
                .forEach((pointer, section) -> {
                    JsonNode properties = document.at(pointer + "/properties");
                    assertThat(properties.fieldNames())
                            .toIterable()
                            .containsExactlyInAnyOrderElementsOf(section.keys());
                    assertThat(properties).allMatch(property -> property.hasNonNull("description"));
                });
    }

    @ParameterizedTest
    @EnumSource(Key.class)
    void hasAnExampleOfEachSettingThatParses(Key key) {
        JsonNode examples = document.at("/$defs/rule/properties/" + key + "/examples");

        assertThat(examples)
                .isNotEmpty()
                .allSatisfy(example -> assertBothAccept(
                        "{version: 1, containers: [{match: {name: a}, " + key + ": " + example + "}]}"));
    }

    @Test
    void schemaAndParserAcceptTheExamplePolicies() throws IOException {
        try (Stream<Path> examples = Files.list(Path.of("examples"))) {
            assertThat(examples.filter(file -> file.toString().endsWith(".yaml")))
                    .isNotEmpty()
                    .allSatisfy(file -> assertBothAccept(Files.readString(file)));
        }
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "{version: 1}",
                "{version: '1', x-own: [1], containers: , host: , trust-image-labels: }",
                "{version: 1, trust-image-labels: 'on', containers: [], host: {}}",
                "{version: 1, host: {routes: default via vpn, neighbors: }}",
                "{version: 1, containers: [{match: {name: 7, service: a, project: b, image: c, label: d}}]}",
                "{version: 1, containers: [{match: {label: [a, b=c]}, publish: 80, docker-links: [off]}]}",
                "{version: 1, containers: [{match: {label: {a: 1, b: }}, publish: [80, '81:81', ~], links: }]}",
            })
    void schemaAndParserAccept(String policy) {
        assertBothAccept(policy);
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "[]",
                "{}",
                "{version: 2}",
                "{version: [1]}",
                "{version: 1, volumes: {}}",
                "{version: 1, trust-image-labels: maybe}",
                "{version: 1, host: []}",
                "{version: 1, host: {links: [db]}}",
                "{version: 1, host: {x-own: 1}}",
                "{version: 1, containers: {}}",
                "{version: 1, containers: [web]}",
                "{version: 1, containers: [~]}",
                "{version: 1, containers: [{links: [db]}]}",
                "{version: 1, containers: [{match: {}}]}",
                "{version: 1, containers: [{match: web}]}",
                "{version: 1, containers: [{match: {id: a}}]}",
                "{version: 1, containers: [{match: {name: ' '}}]}",
                "{version: 1, containers: [{match: {name: [a]}}]}",
                "{version: 1, containers: [{match: {label: []}}]}",
                "{version: 1, containers: [{match: {label: [~]}}]}",
                "{version: 1, containers: [{match: {label: {a: [b]}}}]}",
                "{version: 1, containers: [{match: {name: a}, forbid: [all]}]}",
                "{version: 1, containers: [{match: {name: a}, links: {db: alias}}]}",
                "{version: 1, containers: [{match: {name: a}, links: [[db]]}]}",
                "{version: 1, containers: [{match: {name: a}, docker-links: maybe}]}",
            })
    void schemaAndParserReject(String policy) {
        assertThat(schema.validate(policy, InputFormat.YAML)).isNotEmpty();
        assertThatThrownBy(() -> PolicyParser.parse(new PolicyText("p", policy)))
                .isInstanceOf(InvalidFileException.class);
    }

    private void assertBothAccept(String policy) {
        assertThat(schema.validate(withAliasesWrittenOut(policy), InputFormat.JSON))
                .isEmpty();
        assertThat(PolicyParser.parse(new PolicyText("p", policy), PolicySchemaTest::example))
                .isNotNull();
    }

    private static String example(String name) {
        try {
            return Files.readString(Path.of("examples", name));
        } catch (IOException absent) {
            throw new UncheckedIOException(absent);
        }
    }

    private static String withAliasesWrittenOut(String policy) {
        Object loaded = new org.yaml.snakeyaml.Yaml().load(policy);
        return new ObjectMapper().valueToTree(loaded).toString();
    }
}

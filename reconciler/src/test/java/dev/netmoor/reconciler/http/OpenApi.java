package dev.netmoor.reconciler.http;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.fasterxml.jackson.dataformat.yaml.YAMLMapper;
import com.google.common.collect.ImmutableList;
import com.google.common.collect.ImmutableSet;
import com.google.common.collect.Sets;
import com.networknt.schema.SchemaRegistry;
import com.networknt.schema.SpecificationVersion;
import java.io.IOException;
import java.util.HashSet;
import java.util.List;
import java.util.Set;

/** Validates responses against the OpenAPI file. Unlike the file, it allows no undocumented fields. */
final class OpenApi {
    private final JsonNode document;
    private final Set<String> schemasMet = new HashSet<>();

    OpenApi(String yaml) throws IOException {
        document = new YAMLMapper()
                .enable(JsonParser.Feature.STRICT_DUPLICATE_DETECTION)
                .readTree(yaml);
        for (JsonNode object : document.at("/components/schemas")) {
            if (object.has("properties")) {
                ((ObjectNode) object).put("additionalProperties", false);
            }
        }
    }

    List<String> paths() {
        return ImmutableList.copyOf(document.get("paths").fieldNames());
    }

    String exampleOf(String path) {
        JsonNode parameter = operation(path).at("/parameters/0");
        return path.replace(
                "{" + parameter.path("name").asText() + "}",
                parameter.path("example").asText());
    }

    boolean needsToken(String path) {
        return !operation(path).has("security");
    }

    void check(String path, RawHttpClient.Reply reply) {
        JsonNode response = resolve(operation(path).at("/responses/" + reply.status()));
        assertThat(response.isObject())
                .as("%s is documented to answer %s", path, reply.status())
                .isTrue();
        if (!reply.body().isEmpty()) {
            String type = reply.headers().get("Content-Type").split(";")[0];
            assertThat(response.path("content").fieldNames()).toIterable().contains(type);
            if (type.equals("application/json")) {
                check(response.get("content").get(type).get("schema"), reply.json());
            }
        }
    }

    void check(JsonNode schema, JsonNode value) {
        ObjectNode whole = schema.deepCopy();
        whole.set("components", document.get("components"));
        assertThat(SchemaRegistry.withDefaultDialect(SpecificationVersion.DRAFT_2020_12)
                        .getSchema(whole)
                        .validate(value))
                .isEmpty();
        meet(schema, value);
    }

    JsonNode schema(String name) {
        return document.at("/components/schemas/" + name);
    }

    /** Returns the schemas that no value was validated against, and that are therefore untested. */
    Set<String> schemasNotMet() {
        return Sets.difference(
                ImmutableSet.copyOf(document.at("/components/schemas").fieldNames()), schemasMet);
    }

    private void meet(JsonNode reference, JsonNode value) {
        schemasMet.add(reference.path("$ref").asText().replace("#/components/schemas/", ""));
        JsonNode schema = resolve(reference);
        if (value.isArray()) {
            value.forEach(item -> meet(schema.path("items"), item));
        } else if (value.isObject()) {
            List<String> fields = ImmutableList.copyOf(value.fieldNames());
            assertThat(schema.path("properties").fieldNames()).toIterable().containsExactlyInAnyOrderElementsOf(fields);
            assertThat(schema.path("required")).map(JsonNode::asText).containsExactlyInAnyOrderElementsOf(fields);
            fields.forEach(field -> meet(schema.get("properties").get(field), value.get(field)));
        }
    }

    private JsonNode operation(String path) {
        return document.get("paths").get(path).get("get");
    }

    private JsonNode resolve(JsonNode node) {
        return node.has("$ref") ? document.at(node.get("$ref").asText().substring(1)) : node;
    }
}

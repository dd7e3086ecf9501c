package dev.netmoor.reconciler.formats;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.google.common.base.Splitter;
import com.google.common.collect.Multimap;
import com.google.common.collect.TreeMultimap;
import dev.netmoor.reconciler.api.Json;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;

/** Compares output with a golden file. Output may have more than the file, but never less; see the files' README. */
public final class Golden {
    private static final Path FILES = Path.of("src/test/resources/golden");
    private static final Path WRITTEN = Path.of("target/golden");

    private Golden() {}

    /** Each field of the golden JSON must be in the output, with the same type. Values are not compared. */
    public static void assertKeepsFields(String file, String json) throws IOException {
        write(file, json);
        assertKeeps(file, fieldsOf(json), fieldsOf(Files.readString(FILES.resolve(file))));
    }

    /** Each line of the golden file is a place, and then the names that the output must have there. */
    public static void assertKeepsNames(String file, Multimap<String, String> names) throws IOException {
        StringBuilder text = new StringBuilder();
        TreeMultimap.create(names)
                .asMap()
                .forEach((place, own) -> text.append(place + " " + String.join(" ", own) + "\n"));
        write(file, text.toString());
        Multimap<String, String> golden = TreeMultimap.create();
        for (String line : Files.readAllLines(FILES.resolve(file))) {
            List<String> words = Splitter.on(' ').splitToList(line);
            golden.putAll(words.get(0), words.subList(1, words.size()));
        }
        assertKeeps(file, names, golden);
    }

    private static void assertKeeps(String file, Multimap<String, String> output, Multimap<String, String> golden) {
        assertThat(golden.entries()).as(file).isNotEmpty();
        assertThat(golden.entries())
                .filteredOn(entry -> !output.containsEntry(entry.getKey(), entry.getValue()))
                .as("what %s has and %s lacks", FILES.resolve(file), WRITTEN.resolve(file))
                .isEmpty();
    }

    private static void write(String file, String text) throws IOException {
        Files.writeString(Files.createDirectories(WRITTEN).resolve(file), text);
    }

    private static Multimap<String, String> fieldsOf(String json) {
        Multimap<String, String> fields = TreeMultimap.create();
        collect(Json.read(json, JsonNode.class), "$", fields);
        return fields;
    }

    private static void collect(JsonNode node, String path, Multimap<String, String> fields) {
        fields.put(path, "present");
        // A null value does not show the field's type.
        if (!node.isNull()) {
            fields.put(path, node.getNodeType().toString());
        }
        node.properties().forEach(field -> collect(field.getValue(), path + "." + field.getKey(), fields));
        if (node.isArray()) {
            node.forEach(item -> collect(item, path + "[]", fields));
        }
    }
}

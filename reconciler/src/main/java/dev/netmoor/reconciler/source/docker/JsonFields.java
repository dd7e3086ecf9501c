package dev.netmoor.reconciler.source.docker;

import com.fasterxml.jackson.databind.JsonNode;
import dev.netmoor.model.net.IpAddress;
import dev.netmoor.model.text.BadInputException;
import java.time.DateTimeException;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.Stream;

/** Reads fields of the Engine API's JSON, in which any field may be null, absent or empty. */
final class JsonFields {
    private JsonFields() {}

    static Stream<JsonNode> items(JsonNode arrayOrObject) {
        return arrayOrObject.valueStream();
    }

    static Map<String, String> strings(JsonNode object) {
        Map<String, String> strings = new HashMap<>();
        object.properties()
                .forEach(field -> strings.put(field.getKey(), field.getValue().asText("")));
        return strings;
    }

    static Optional<String> text(JsonNode value) {
        return Optional.of(value.asText("")).filter(text -> !text.isEmpty());
    }

    /** A value that cannot be parsed counts as absent, so that the rest of the container is still read. */
    static <T> Optional<T> parsed(String text, Function<String, T> parser) {
        try {
            return Optional.of(parser.apply(text));
        } catch (BadInputException | DateTimeException unknown) {
            return Optional.empty();
        }
    }

    /** Some Docker versions append a prefix length to the address. */
    static Optional<IpAddress> address(JsonNode value) {
        return IpAddress.tryParse(value.asText("").replaceFirst("/.*", ""));
    }
}

package dev.netmoor.reconciler.api;

import com.fasterxml.jackson.annotation.JsonAutoDetect;
import com.fasterxml.jackson.annotation.PropertyAccessor;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.DeserializationFeature;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.SerializationFeature;
import com.fasterxml.jackson.databind.json.JsonMapper;
import dev.netmoor.model.text.BadInputException;
import java.io.IOException;
import java.util.Optional;

/** Writes and reads the documents of this package. */
public final class Json {
    private static final ObjectMapper MAPPER = JsonMapper.builder()
            .visibility(PropertyAccessor.IS_GETTER, JsonAutoDetect.Visibility.NONE)
            .disable(DeserializationFeature.FAIL_ON_UNKNOWN_PROPERTIES)
            .enable(SerializationFeature.INDENT_OUTPUT)
            .build();

    private Json() {}

    public static String write(Object document) {
        try {
            return MAPPER.writeValueAsString(document) + "\n";
        } catch (JsonProcessingException impossible) {
            throw new IllegalStateException(impossible);
        }
    }

    /** Writes the document on one line, without a line terminator. */
    public static String line(Object document) {
        try {
            return MAPPER.writer().without(SerializationFeature.INDENT_OUTPUT).writeValueAsString(document);
        } catch (JsonProcessingException impossible) {
            throw new IllegalStateException(impossible);
        }
    }

    public static <T> T read(String text, Class<T> type) {
        try {
            return Optional.ofNullable(MAPPER.readValue(text, type)).orElseThrow(Json::unexpected);
        } catch (JsonProcessingException malformed) {
            throw unexpected();
        }
    }

    private static BadInputException unexpected() {
        return new BadInputException(
                "the message is not the JSON that was expected",
                "use a netmoor command of the same version as the daemon");
    }

    /** Decodes a document in UTF-8, UTF-16 or UTF-32, with or without a byte-order mark. Returns "" if it is not JSON. */
    public static String textOf(byte[] bytes) {
        try {
            return MAPPER.readTree(bytes).toString();
        } catch (IOException malformed) {
            return "";
        }
    }
}

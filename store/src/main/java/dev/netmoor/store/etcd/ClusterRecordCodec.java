package dev.netmoor.store.etcd;

import com.fasterxml.jackson.annotation.JsonAutoDetect;
import com.fasterxml.jackson.annotation.PropertyAccessor;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.DeserializationFeature;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.SerializationFeature;
import com.fasterxml.jackson.databind.json.JsonMapper;
import com.fasterxml.jackson.datatype.jsr310.JavaTimeModule;
import dev.netmoor.model.catalog.MissingFields;
import dev.netmoor.model.cluster.ClusterRecord;
import java.io.IOException;
import java.util.Optional;

/** Converts between facts and etcd's keys and values. */
final class ClusterRecordCodec {
    /** The version of the keys' layout. Another one gets a directory of its own. */
    static final String LAYOUT = "/v1/";

    /** Later releases may add fields, and run beside this one. */
    private static final ObjectMapper JSON = JsonMapper.builder()
            .addModule(new JavaTimeModule())
            .visibility(PropertyAccessor.IS_GETTER, JsonAutoDetect.Visibility.NONE)
            .disable(SerializationFeature.WRITE_DATES_AS_TIMESTAMPS)
            .disable(DeserializationFeature.FAIL_ON_UNKNOWN_PROPERTIES)
            .enable(DeserializationFeature.FAIL_ON_MISSING_CREATOR_PROPERTIES)
            .build();

    private ClusterRecordCodec() {}

    static byte[] encode(ClusterRecord fact) {
        try {
            return JSON.writeValueAsBytes(fact);
        } catch (JsonProcessingException impossible) {
            throw new IllegalStateException(impossible);
        }
    }

    /** Empty if the value is malformed, lacks a field, or belongs under another key. The key has no prefix. */
    static Optional<ClusterRecord> decode(String key, byte[] value) {
        try {
            return Optional.ofNullable(JSON.readValue(value, ClusterRecord.class))
                    .filter(fact -> MissingFields.firstIn(fact, "").isEmpty()
                            && fact.key().equals(key));
        } catch (IOException malformed) {
            return Optional.empty();
        }
    }
}

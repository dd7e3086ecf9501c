package dev.netmoor.store.etcd;

import com.fasterxml.jackson.annotation.JsonAutoDetect;
import com.fasterxml.jackson.annotation.PropertyAccessor;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.DeserializationFeature;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.SerializationFeature;
import com.fasterxml.jackson.databind.json.JsonMapper;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.fasterxml.jackson.datatype.jsr310.JavaTimeModule;
import dev.netmoor.model.catalog.MissingFields;
import dev.netmoor.model.cluster.ClusterRecord;
import java.io.IOException;
import java.util.Optional;

/** Converts between cluster records and etcd's keys and values. */
final class ClusterRecordCodec {
    /** The version of the key layout. Each version has its own prefix. */
    static final String LAYOUT = "/v1/";

    /** Unknown fields are ignored, because a later release in the same cluster may add some. */
    private static final ObjectMapper JSON = JsonMapper.builder()
            .addModule(new JavaTimeModule())
            .visibility(PropertyAccessor.IS_GETTER, JsonAutoDetect.Visibility.NONE)
            .disable(SerializationFeature.WRITE_DATES_AS_TIMESTAMPS)
            .disable(DeserializationFeature.FAIL_ON_UNKNOWN_PROPERTIES)
            .enable(DeserializationFeature.FAIL_ON_MISSING_CREATOR_PROPERTIES)
            .build();

    private ClusterRecordCodec() {}

    static byte[] encode(ClusterRecord clusterRecord) {
        try {
            return JSON.writeValueAsBytes(clusterRecord);
        } catch (JsonProcessingException impossible) {
            throw new IllegalStateException(impossible);
        }
    }

    /**
     * Returns empty if the value is malformed, lacks a field, or belongs under another key.
     *
     * @param key the key without the cluster's prefix
     */
    static Optional<ClusterRecord> decode(String key, byte[] value) {
        try {
            return Optional.ofNullable(JSON.treeToValue(withLaterFields(JSON.readTree(value)), ClusterRecord.class))
                    .filter(clusterRecord ->
                            MissingFields.firstIn(clusterRecord, "").isEmpty()
                                    && clusterRecord.key().equals(key));
        } catch (IOException | IllegalArgumentException malformed) {
            return Optional.empty();
        }
    }

    /** Adds the fields that hosts of an earlier release do not write. */
    private static JsonNode withLaterFields(JsonNode value) {
        if (value.path("container") instanceof ObjectNode container) {
            container.putIfAbsent("hostname", container.nullNode());
            container.putIfAbsent("restartsOn", container.arrayNode());
        }
        if (value instanceof ObjectNode fields) {
            fields.putIfAbsent("pool", fields.nullNode());
        }
        return value;
    }
}

package dev.netmoor.reconciler.http;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.common.hash.Hashing;
import dev.netmoor.reconciler.api.Json;
import io.vertx.core.buffer.Buffer;
import java.util.Map;

/** The body of a response. Many responses can share one instance. */
record ResponseBody(String type, Buffer bytes, String etag, Map<String, String> headers) {

    static ResponseBody of(String type, byte[] bytes) {
        return new ResponseBody(
                type, Buffer.buffer(bytes), "\"" + Hashing.murmur3_128().hashBytes(bytes) + "\"", Map.of());
    }

    static ResponseBody of(String type, String text) {
        return of(type, text.getBytes(UTF_8));
    }

    static ResponseBody json(Object view) {
        return of("application/json", Json.write(view));
    }

    ResponseBody withHeader(String name, String value) {
        return new ResponseBody(type, bytes, etag, Map.of(name, value));
    }
}

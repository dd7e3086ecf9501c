package dev.netmoor.reconciler.http;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.netmoor.reconciler.api.Json;
import io.vertx.core.buffer.Buffer;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.zip.CRC32;
import java.util.zip.CRC32C;
import java.util.zip.Checksum;

/** The body of a response. Many responses can share one instance. */
record ResponseBody(String type, Buffer bytes, String etag, Map<String, String> headers) {

    static ResponseBody of(String type, byte[] bytes) {
        return new ResponseBody(type, Buffer.buffer(bytes), etagOf(bytes), Map.of());
    }

    /** The processor computes these two checksums itself, and together they have 64 bits. */
    private static String etagOf(byte[] bytes) {
        StringBuilder etag = new StringBuilder("\"");
        for (Checksum checksum : List.of(new CRC32(), new CRC32C())) {
            checksum.update(bytes);
            etag.append(HexFormat.of().toHexDigits((int) checksum.getValue()));
        }
        return etag.append('"').toString();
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

package dev.netmoor.it.lab;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;

/** The reply to an HTTP GET. */
public record Response(int status, String headers, String body) {
    public JsonNode json() {
        return Json.parse(body);
    }

    /** Uses HTTP/1.0, so that the body is not chunked and ends when the connection closes. */
    static byte[] request(String path) {
        return ("GET " + path + " HTTP/1.0\r\nHost: localhost\r\n\r\n").getBytes(UTF_8);
    }

    static Response read(InputStream reply) throws IOException {
        var parts = new String(reply.readAllBytes(), UTF_8).split("\r\n\r\n", 2);
        if (parts.length < 2) {
            throw new EOFException("The HTTP reply was cut short: " + parts[0]);
        }
        return new Response(Integer.parseInt(parts[0].split(" ")[1]), parts[0], parts[1]);
    }
}

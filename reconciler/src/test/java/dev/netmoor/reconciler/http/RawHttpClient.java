package dev.netmoor.reconciler.http;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import com.google.common.io.CharStreams;
import dev.netmoor.reconciler.api.Json;
import java.io.BufferedReader;
import java.io.Closeable;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStreamReader;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.Socket;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** One client connection over which a test controls exactly what is sent and when it is read. */
final class RawHttpClient implements Closeable {
    record Reply(int status, Map<String, String> headers, String body) {
        JsonNode json() {
            return Json.read(body, JsonNode.class);
        }
    }

    record Event(long id, String type, JsonNode data) {}

    private final Socket socket = new Socket();
    private final BufferedReader in;

    RawHttpClient(int port) throws IOException {
        socket.setReceiveBufferSize(4096);
        socket.setSoTimeout(30_000);
        socket.connect(new InetSocketAddress(InetAddress.getLoopbackAddress(), port));
        in = new BufferedReader(new InputStreamReader(socket.getInputStream(), UTF_8));
    }

    /** Uses HTTP/1.0, so that no response is chunked. The Host is localhost unless a header overrides it. */
    RawHttpClient request(String methodAndPath, String... headers) throws IOException {
        String lines = Stream.of(headers).map(header -> header + "\r\n").collect(Collectors.joining());
        return send(methodAndPath + " HTTP/1.0\r\n" + (lines.contains("Host:") ? "" : "Host: localhost\r\n") + lines
                + "\r\n");
    }

    RawHttpClient send(String text) throws IOException {
        socket.getOutputStream().write(text.getBytes(UTF_8));
        return this;
    }

    /** Reads no further than the headers. */
    Reply head() throws IOException {
        int status = Integer.parseInt(line().split(" ")[1]);
        return new Reply(status, fields(), "");
    }

    Reply reply() throws IOException {
        Reply head = head();
        return new Reply(head.status(), head.headers(), rest());
    }

    String rest() throws IOException {
        return CharStreams.toString(in);
    }

    Event nextEvent() throws IOException {
        Map<String, String> fields;
        do {
            fields = fields();
        } while (!fields.containsKey("event"));
        return new Event(
                Long.parseLong(fields.get("id")), fields.get("event"), Json.read(fields.get("data"), JsonNode.class));
    }

    String line() throws IOException {
        return Optional.ofNullable(in.readLine()).orElseThrow(EOFException::new);
    }

    /** Checks without reading: a closed peer answers one write with a reset, which fails the next write. */
    boolean wasDropped() {
        try {
            send("\n");
            return false;
        } catch (IOException reset) {
            return true;
        }
    }

    private Map<String, String> fields() throws IOException {
        Map<String, String> fields = new TreeMap<>(String.CASE_INSENSITIVE_ORDER);
        for (String line = line(); !line.isEmpty(); line = line()) {
            String[] parts = line.split(":", 2);
            fields.put(parts[0], parts[1].strip());
        }
        return fields;
    }

    @Override
    public void close() throws IOException {
        socket.close();
    }
}

package dev.netmoor.reconciler.http;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.collect.ObjectArrays;
import com.google.common.io.Closer;
import com.google.common.net.HostAndPort;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.io.TempDir;

/** The base class of tests that call a made-up host through the real server, on a free loopback port. */
abstract class ServedHost {
    static final String STREAM = "Accept: text/event-stream";
    static final String TOKEN = "correct-horse-battery-staple";
    static final String WITH_TOKEN = "Authorization: Bearer " + TOKEN;

    @TempDir
    Path directory;

    private final Closer closer = Closer.create();
    private int port;

    MadeUpHost serve(MadeUpHost host) {
        return serve(host, Limits.DEFAULT, null);
    }

    MadeUpHost serve(MadeUpHost host, Limits limits, Token token) {
        Servers servers = new Servers(host, limits);
        closer.register(servers::close);
        port = servers.listenOn(new TcpEndpoint(HostAndPort.fromParts("127.0.0.1", 0), List.of(), token));
        return host;
    }

    Token token() throws IOException {
        return Token.read(Files.writeString(directory.resolve("token"), TOKEN + "\n"));
    }

    int port() {
        return port;
    }

    RawHttpClient connect() throws IOException {
        return closer.register(new RawHttpClient(port));
    }

    RawHttpClient.Reply get(String path, String... headers) throws IOException {
        return connect().request("GET " + path, headers).reply();
    }

    /** Opens a stream of changes, and waits until it has started. */
    RawHttpClient follow(String... headers) throws IOException {
        RawHttpClient stream = connect().request("GET /v1/changes", ObjectArrays.concat(STREAM, headers));
        assertThat(stream.head().status()).isEqualTo(200);
        return stream;
    }

    @AfterEach
    void closeEverything() throws IOException {
        closer.close();
    }
}

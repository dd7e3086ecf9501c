package dev.netmoor.reconciler.http;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.google.common.net.HostAndPort;
import dev.netmoor.model.text.BadInputException;
import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class AccessTest extends ServedHost {
    @ParameterizedTest
    @CsvSource({
        "127.0.0.1:1, localhost:9416, true",
        "127.0.0.1:1, LOCALHOST., true",
        "127.0.0.1:1, [::1]:8000, true",
        "127.0.0.1:1, docker1.example:443, true",
        "127.0.0.1:1, 192.0.2.1:9416, false",
        "127.0.0.1:1, localhost.rebound.example, false",
        "127.0.0.1:1, 127.0.0.1.rebound.example, false",
        "127.0.0.1:1, rebound.example@localhost, false",
        "127.0.0.1:1, localhost:port, false",
        "127.0.0.1:1, '', false",
        "0.0.0.0:1, 192.0.2.1:9416, true",
        "[::]:1, [2001:db8::1], true",
        "0.0.0.0:1, rebound.example, false",
        "own.example:1, own.example, true"
    })
    void answersOnlyToItsOwnNames(String listen, String hostHeader, boolean answers) throws IOException {
        TcpEndpoint endpoint = new TcpEndpoint(HostAndPort.fromString(listen), List.of(" Docker1.example "), token());

        assertThat(endpoint.acceptsHost(hostHeader)).isEqualTo(answers);
    }

    @ParameterizedTest
    @ValueSource(strings = {"0.0.0.0:1", "[::]:1", "192.0.2.1:1", "docker1.example:1"})
    void needsATokenBeyondLoopback(String listen) {
        assertThatThrownBy(() -> new TcpEndpoint(HostAndPort.fromString(listen), List.of(), null))
                .hasMessageContainingAll(listen, "add --token-file");
    }

    @Test
    void takesOnlyTheWholeTokenInItsHeader() throws IOException {
        serve(new MadeUpHost(5).converge(), Limits.DEFAULT, token());

        assertThat(get("/v1/status", "authorization: bearer " + TOKEN).status()).isEqualTo(200);
        for (String wrong :
                List.of("Bearer " + TOKEN + "x", "Bearer " + TOKEN.substring(1), "Bearer", TOKEN, "Basic " + TOKEN)) {
            assertThat(get("/v1/status", "Authorization: " + wrong).status())
                    .as(wrong)
                    .isEqualTo(401);
        }
        for (String path :
                List.of("/v1/status?token=" + TOKEN, "/assets/../v1/status", "//v1/status", "/%761/status")) {
            assertThat(get(path).status()).as(path).isEqualTo(401);
        }
    }

    @Test
    void changesNothingAndGivesNoSecretsOverTcp() throws IOException {
        serve(new MadeUpHost(5).converge());

        assertThat(connect().request("POST /v1/containers/web/publish").reply().body())
                .contains("read-only");
        for (String path : List.of("/v1/containers/web/env", "/assets/..%2f..%2fServers.class", "/assets/absent.js")) {
            assertThat(get(path).status()).as(path).isEqualTo(404);
        }
        assertThat(get("/v1/containers/%zz").json().path("cause").asText()).contains("malformed");
        assertThat(get("/").headers().get("Content-Security-Policy"))
                .startsWith("default-src 'none'")
                .doesNotContain("unsafe");
    }

    @Test
    void servesTheLibraryThatTheBuildUnpacksForTheMap() throws IOException {
        serve(new MadeUpHost(1).converge());

        var library = get("/assets/cytoscape.js");

        assertThat(library.headers().get("Content-Type")).startsWith("text/javascript");
        assertThat(library.body()).contains("__________cytoscape_stylesheet", "as default}");
    }

    @ParameterizedTest
    @ValueSource(strings = {"UTF-8", "UTF-16LE", "UTF-16BE"})
    void readsATokenHoweverItWasSaved(Charset charset) throws IOException {
        Path file = Files.writeString(directory.resolve("saved"), "\uFEFF " + TOKEN + " \r\n\r\n", charset);

        assertThat(Token.read(file).matches("Bearer " + TOKEN)).isTrue();
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "",
                "hunter2",
                "hunter2 hunter2 hunter2",
                "hunter2hunter2hunter2\nhunter2",
                "hunter2\0hunter2hunter2"
            })
    void refusesABadTokenWithoutQuotingIt(String text) throws IOException {
        Path file = Files.writeString(directory.resolve("bad"), text);

        assertThatThrownBy(() -> Token.read(file))
                .isInstanceOf(BadInputException.class)
                .hasMessageContainingAll(file.toString(), "make one with")
                .hasMessageNotContaining("hunter2");
    }
}

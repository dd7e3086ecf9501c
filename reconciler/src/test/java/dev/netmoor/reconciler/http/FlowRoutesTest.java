package dev.netmoor.reconciler.http;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.netmoor.reconciler.formats.Golden;
import java.io.IOException;
import java.util.stream.Collectors;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class FlowRoutesTest extends ServedHost {
    @BeforeEach
    void start() {
        serve(new MadeUpHost(5).converge());
    }

    @ParameterizedTest
    @CsvSource({
        "'', 24 23 5432 22",
        "?name=plain, 23 5432",
        "?name=host, 22",
        "?name=172.17.0.99, 24",
        "?name=postgres&dropped=true, 24 23",
        "?name=nobody, ''",
        "?since=2026-01-02T04:00:24Z, 24 5432"
    })
    void theParametersSelectFlows(String query, String ports) throws IOException {
        assertThat(get("/v1/flows" + query)
                        .json()
                        .path("flows")
                        .valueStream()
                        .map(flow -> flow.path("port").asText())
                        .collect(Collectors.joining(" ")))
                .isEqualTo(ports);
    }

    @ParameterizedTest
    @CsvSource({
        "/v1/flows?dropped=yes, 400, write true or false",
        "/v1/flows?since=today, 400, is not a time",
        "/v1/flows?name=%zz, 400, malformed",
        "/v1/flows/0123, 404, there is no flow with that ID"
    })
    void aBadRequestIsExplained(String path, int status, String text) throws IOException {
        RawHttpClient.Reply reply = get(path);

        assertThat(reply.status()).isEqualTo(status);
        assertThat(reply.body()).contains(text);
    }

    @Test
    void aFlowIsExplainedByTheSettingsOfNow() throws IOException {
        JsonNode dropped = explained(1);
        assertThat(dropped.at("/flow/decidedBy").asText()).startsWith("db: label netmoor.allow: no item allows 23/tcp");
        assertThat(dropped.at("/why/allowed").asText()).isEqualTo("false");
        Golden.assertKeepsFields("flow.json", dropped.toPrettyString());
        Golden.assertKeepsFields("flows.json", get("/v1/flows").body());

        JsonNode gone = explained(0);
        assertThat(gone.path("why").isNull()).isTrue();
        assertThat(gone.path("whyError").asText()).isEqualTo("the container gone no longer runs");
    }

    private JsonNode explained(int index) throws IOException {
        return get("/v1/flows/"
                        + get("/v1/flows").json().at("/flows/" + index + "/id").asText())
                .json();
    }
}

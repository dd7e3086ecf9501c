package dev.netmoor.reconciler.http;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.google.common.net.HostAndPort;
import dev.netmoor.model.plan.Change;
import dev.netmoor.model.problem.Problem;
import dev.netmoor.reconciler.api.ResourceView;
import dev.netmoor.reconciler.api.State;
import io.vertx.core.Vertx;
import io.vertx.core.http.HttpMethod;
import io.vertx.ext.web.Router;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

class OpenApiTest extends ServedHost {
    private MadeUpHost host;
    private OpenApi api;

    @BeforeEach
    void start() throws IOException {
        host = serve(new MadeUpHost(5), Limits.DEFAULT, token());
        api = new OpenApi(get("/openapi.yaml").body());
    }

    @Test
    void documentsExactlyTheRoutesOnTcp() {
        Vertx vertx = Vertx.vertx();
        try {
            Router router = new Routes(vertx, host, new Connections(Limits.DEFAULT))
                    .onTcp(new TcpEndpoint(HostAndPort.fromString("localhost:1"), List.of(), null));

            assertThat(router.getRoutes())
                    .filteredOn(route -> route.getPath() != null || route.isRegexPath())
                    .allMatch(route -> route.methods().equals(Set.of(HttpMethod.GET, HttpMethod.HEAD)))
                    .map(route -> route.getPath().replaceAll(":(\\w+)", "{$1}"))
                    .containsExactlyInAnyOrderElementsOf(api.paths());
        } finally {
            vertx.close().await();
        }
    }

    @Test
    void describesEveryFieldOfEveryReplyAndNothingElse() throws IOException {
        host.converge();
        for (String path : api.paths()) {
            RawHttpClient.Reply reply = checked(path, WITH_TOKEN);
            assertThat(reply.status()).as(path).isEqualTo(200);
            assertThat(reply.body()).isNotEmpty().doesNotContain(MadeUpHost.SECRET);
            assertThat(connect()
                            .request("HEAD " + api.exampleOf(path), WITH_TOKEN)
                            .reply())
                    .returns(200, RawHttpClient.Reply::status)
                    .returns("", RawHttpClient.Reply::body);
            checked(path, WITH_TOKEN, "If-None-Match: " + reply.headers().get("ETag"));
        }
        api.check(api.schema("AppliedChange"), follow(WITH_TOKEN).nextEvent().data());
        api.check("/v1/containers/{name}", get("/v1/containers/nobody", WITH_TOKEN));
        checked("/v1/changes", WITH_TOKEN, STREAM, "Last-Event-ID: yesterday");

        assertThat(api.schemasNotMet()).isEmpty();
    }

    @Test
    void describesTheRepliesBeforeTheFirstPass() throws IOException {
        List<String> unavailable = new ArrayList<>();
        for (String path : api.paths()) {
            if (checked(path, WITH_TOKEN).status() != 200) {
                unavailable.add(path);
            }
        }

        assertThat(unavailable)
                .containsExactlyInAnyOrder("/readyz", "/v1/containers/{name}", "/v1/diff", "/v1/flows/{id}");
    }

    @Test
    void saysWhichRoutesNeedTheTokenAndAllRefuseAForeignHost() throws IOException {
        host.converge();
        for (String path : api.paths()) {
            assertThat(checked(path).status()).as(path).isEqualTo(api.needsToken(path) ? 401 : 200);
            assertThat(checked(path, WITH_TOKEN, "Host: rebound.example").status())
                    .as(path)
                    .isEqualTo(403);
        }
    }

    @Test
    void listsEveryValueOfTheClosedEnums() {
        Map.of(
                        "State", State.values(),
                        "Action", Change.Action.values(),
                        "Problem/properties/severity", Problem.Severity.values(),
                        "Resource/properties/state", ResourceView.Status.values())
                .forEach((schema, values) -> assertThat(api.schema(schema).get("enum"))
                        .map(JsonNode::asText)
                        .containsExactlyElementsOf(
                                Arrays.stream(values).map(Object::toString).toList()));
    }

    private RawHttpClient.Reply checked(String path, String... headers) throws IOException {
        RawHttpClient.Reply reply = get(api.exampleOf(path), headers);
        api.check(path, reply);
        return reply;
    }
}

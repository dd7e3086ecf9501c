package dev.netmoor.reconciler.http;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Predicate;
import org.awaitility.Awaitility;
import org.awaitility.core.ConditionFactory;
import org.junit.jupiter.api.Test;

/** Tests the server with many clients and with slow ones. */
class SlowClientsTest extends ServedHost {
    private static final Limits FEW = new Limits(4, 2, Duration.ofMinutes(5));

    @Test
    void idleConnectionsAreEvictedForNewRequests() throws IOException {
        MadeUpHost host = serve(new MadeUpHost(5).converge(), FEW, null);
        RawHttpClient stream = followFromNow(host);
        List<RawHttpClient> idlers = new ArrayList<>();
        for (int count = 0; count < 20; count++) {
            idlers.add(connect().send("GET /healthz HTTP/1.1\r\n"));
        }

        assertThat(get("/healthz").status()).isEqualTo(200);
        await().until(() -> idlers.subList(0, 17).stream().allMatch(RawHttpClient::wasDropped));
        host.repairRoutes(1);
        assertThat(stream.nextEvent().type()).isEqualTo("change");
    }

    @Test
    void streamsAreCountedAndAPlaceIsFreeAgainOnceOneEnds() throws IOException {
        serve(new MadeUpHost(5).converge(), FEW, null);
        RawHttpClient first = follow();
        follow();

        assertThat(get("/v1/changes", STREAM).body()).contains("2 clients are already streaming the changes");
        first.close();
        await().untilAsserted(this::follow);
    }

    @Test
    void aReaderThatStallsMissesChangesAndHoldsUpNobody() throws IOException {
        MadeUpHost host = serve(new MadeUpHost(5).converge());
        RawHttpClient stalled = follow();
        RawHttpClient keen = followFromNow(host);

        // This writes about 10 MB, which is more than a socket's kernel buffer holds.
        for (int pass = 0; pass < 40; pass++) {
            host.repairRoutes(1000);
            for (int count = 0; count < 1000; count++) {
                assertThat(keen.nextEvent().type()).isEqualTo("change");
            }
        }

        Set<String> types = new HashSet<>();
        for (long id = 0; id + 1 < host.changes().window().nextId(); ) {
            RawHttpClient.Event event = stalled.nextEvent();
            types.add(event.type());
            id = event.id();
        }
        assertThat(types).containsExactlyInAnyOrder("change", "gap");
    }

    @Test
    void requestsThatWaitForAStuckLoopAreBoundedAndEndWithTheirClients() throws IOException {
        MadeUpHost host = serve(new MadeUpHost(5).converge(), FEW, null);
        host.getStuck();
        List<RawHttpClient> waiting = new ArrayList<>();
        for (int count = 1; count <= 10; count++) {
            waiting.add(connect().request("GET /v1/diff"));
            await().until(host::waitingForDiff, Predicate.isEqual(Math.min(count, FEW.connections())));
        }

        assertThat(get("/healthz").status()).isEqualTo(503);
        assertThat(get("/v1/status").status()).isEqualTo(200);
        for (RawHttpClient client : waiting) {
            client.close();
        }
        await().until(() -> host.waitingForDiff() == 0);
    }

    @Test
    void aConnectionIsAnsweredOnceHoweverManyRequestsItSends() throws IOException {
        serve(new MadeUpHost(500).converge());

        RawHttpClient.Reply reply = connect()
                .send("GET /v1/status HTTP/1.1\r\nHost: localhost\r\n\r\n".repeat(3))
                .reply();

        assertThat(reply.body()).hasSize(Integer.parseInt(reply.headers().get("Content-Length")));
        assertThat(reply.json().get("containers")).hasSize(499);
    }

    @Test
    void requestsSentBehindAStreamDoNotPileUp() throws IOException {
        serve(new MadeUpHost(5).converge());
        RawHttpClient stream = connect().send("GET /v1/changes HTTP/1.1\r\nHost: localhost\r\n" + STREAM + "\r\n\r\n");
        assertThat(stream.head().status()).isEqualTo(200);

        stream.send("GET /healthz HTTP/1.1\r\nHost: localhost\r\n\r\n".repeat(200));

        await().until(stream::wasDropped);
    }

    @Test
    void aSilentConnectionEndsButAQuietStreamGoesOn() throws IOException {
        MadeUpHost host = serve(new MadeUpHost(5).converge(), new Limits(4, 2, Duration.ofSeconds(2)), null);
        RawHttpClient stream = followFromNow(host);

        assertThat(connect().send("GET /hea").rest()).isEmpty();
        host.repairRoutes(1);
        assertThat(stream.nextEvent().type()).isEqualTo("change");
    }

    private RawHttpClient followFromNow(MadeUpHost host) throws IOException {
        return follow("Last-Event-ID: " + (host.changes().window().nextId() - 1));
    }

    private static ConditionFactory await() {
        return Awaitility.await().atMost(Duration.ofSeconds(30)).pollInterval(Duration.ofMillis(10));
    }
}

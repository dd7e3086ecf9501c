package dev.netmoor.reconciler.http;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.netmoor.model.net.IpAddress;
import dev.netmoor.model.plan.Change;
import dev.netmoor.model.problem.Provenance;
import dev.netmoor.model.resource.links.HostsBlock;
import dev.netmoor.reconciler.loop.scope.AppliedChange;
import java.io.IOException;
import java.time.Duration;
import java.util.Collections;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

class ChangesTest extends ServedHost {
    private MadeUpHost host;

    @BeforeEach
    void start() {
        host = serve(new MadeUpHost(5).converge());
    }

    @Test
    void aRangeOfPortsIsOneChange() throws IOException {
        assertThat(get("/v1/changes").json().findValuesAsText("after"))
                .filteredOn(after -> after.startsWith("port"))
                .containsExactly(
                        "port 0.0.0.0:8080/tcp -> 172.18.0.3:80", "port 0.0.0.0:9000-9099/tcp -> 172.18.0.3:7000-7099");
    }

    @Test
    void aStreamGivesTheRecentChangesAndThenTheNewOnes() throws IOException {
        RawHttpClient stream = follow();
        for (JsonNode recent : get("/v1/changes").json().get("changes")) {
            assertThat(stream.nextEvent())
                    .isEqualTo(new RawHttpClient.Event(recent.get("id").asLong(), "change", recent));
        }
        host.repairRoutes(1);

        assertThat(stream.nextEvent().data().toString()).contains("\"repair\":true", "blackhole 10.0.0.0/24");
    }

    @Test
    void aStreamResumesAfterTheLastEventId() throws IOException {
        long last = host.changes().window().nextId() - 1;
        RawHttpClient upToDate = follow("Last-Event-ID: " + last);
        host.repairRoutes(ChangeFeed.MAX_CHANGES);
        RawHttpClient behind = follow("Last-Event-ID: " + last);

        for (long id = last + 1; id <= last + ChangeFeed.MAX_CHANGES; id++) {
            assertThat(List.of(upToDate.nextEvent(), behind.nextEvent()))
                    .extracting(RawHttpClient.Event::id)
                    .containsOnly(id);
        }
    }

    @Test
    void anIdThatIsForgottenOrFromAnotherDaemonGivesAGapAndThenAllThatIsKept() throws IOException {
        long last = host.changes().window().nextId() - 1;
        host.repairRoutes(ChangeFeed.MAX_CHANGES + 1);

        for (long unknown : List.of(last, 7L, last * 2)) {
            RawHttpClient stream = follow("Last-Event-ID: " + unknown);
            assertThat(stream.nextEvent().type()).isEqualTo("gap");
            assertThat(stream.nextEvent().id()).isEqualTo(last + 2);
        }
    }

    @Test
    void keepsFewerChangesWhenTheyAreLong() {
        HostsBlock block = new HostsBlock(
                Collections.nCopies(1000, new HostsBlock.Entry(IpAddress.parse("10.0.0.1"), List.of("a".repeat(50)))),
                true);
        for (int pass = 0; pass < 30; pass++) {
            host.changes().applied(new AppliedChange("web", new Change(null, block, Provenance.unwanted("web")), true));
            host.changes().onPass(host.report().orElseThrow(), Duration.ZERO);
        }

        assertThat(host.changes().window().changes())
                .hasSize(ChangeFeed.MAX_CHARACTERS / block.toString().length() + 1);
    }

    @Test
    void theStatusIsSentAgainOnlyIfItChanged() throws IOException {
        String known = "If-None-Match: " + get("/v1/status").headers().get("ETag");
        host.converge();

        assertThat(get("/v1/status", known).status()).isEqualTo(304);
        assertThat(get("/v1/containers", known).status()).isEqualTo(200);
    }
}

package dev.netmoor.reconciler.formats;

import static org.assertj.core.api.Assertions.assertThat;

import dev.netmoor.model.problem.Problem;
import dev.netmoor.model.problem.ProblemCode;
import dev.netmoor.model.problem.ProblemSource;
import dev.netmoor.model.problem.Provenance;
import dev.netmoor.model.settings.Key;
import dev.netmoor.model.settings.Origin;
import dev.netmoor.reconciler.api.Json;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ProblemJsonTest {
    private static final Problem PROBLEM = Provenance.ofSetting(
                    "web", Key.LINKS, Origin.ofLabel(Key.LINKS).sharedBy("sidecar"))
            .withPeer("db")
            .pending(ProblemCode.PEER_ABSENT, "no running container is db", "start it");

    @Test
    void theCodeAndTheSourceAreWrittenAndReadBack() {
        String json = Json.line(PROBLEM);

        assertThat(json).contains("\"code\":\"peer-absent\"", "\"type\":\"setting\"", "\"key\":\"links\"");
        assertThat(Json.read(json, Problem.class)).isEqualTo(PROBLEM);
    }

    @Test
    void aCodeOfALaterReleaseIsReadAsUnknown() {
        String json = Json.line(PROBLEM).replace("peer-absent", "not-yet-invented");

        assertThat(Json.read(json, Problem.class).code()).isEqualTo(ProblemCode.UNKNOWN);
    }

    @ParameterizedTest
    @CsvSource({"Docker, DOCKER", "store, STORE", "host, HOST", "policy.yaml:3, UNKNOWN"})
    void aProblemOfAnEarlierReleaseGetsItsSourceFromItsPlace(String place, ProblemSource.Type type) {
        String json = """
                {"severity": "error", "container": null, "place": "%s", "cause": "it failed", "cure": "try again"}
                """.formatted(place);

        assertThat(Json.read(json, Problem.class))
                .isEqualTo(new Provenance(null, place, ProblemSource.of(type))
                        .error(ProblemCode.UNKNOWN, "it failed", "try again"));
    }
}

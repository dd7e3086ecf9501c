package dev.netmoor.policies.parse.setting;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.tuple;

import dev.netmoor.model.problem.Problem;
import dev.netmoor.model.settings.Key;
import dev.netmoor.model.settings.Origin;
import dev.netmoor.model.settings.Settings;
import dev.netmoor.policies.parse.Damage;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class LabelsTest {
    @Test
    void splitsItemsAtCommasAndLineEndsUnderAKeyInAnyCase() {
        Labels labels = Labels.read("web", Map.of(" NetMoor.Links ", " db,,cache:redis\r\n queue,\n", "team", "a b"));

        assertThat(labels.problems()).isEmpty();
        assertThat(labels.settings().items())
                .extracting(item -> item.setting().toString())
                .containsExactly("db", "cache:redis", "queue");
        assertThat(labels.settings().items())
                .allMatch(item -> item.origin().equals(new Origin(Origin.Source.LABEL, "label netmoor.links")));
    }

    @Test
    void eachBadItemIsAProblemAndTheGoodOnesStillCount() {
        Labels labels = Labels.read("web", Map.of("netmoor.publish", "http,80,0", "netmoor.links", "db"));

        assertThat(labels.settings().items())
                .extracting(item -> item.setting().toString())
                .containsExactly("db", "80/tcp");
        assertThat(labels.settings().unreadable()).containsExactly(Key.PUBLISH);
        assertThat(labels.problems())
                .extracting(Problem::container, Problem::place, Problem::cause)
                .containsExactly(
                        tuple("web", "label netmoor.publish", "\"http\" is not a port"),
                        tuple("web", "label netmoor.publish", "port 0 is out of range"));
    }

    @Test
    void anUnknownLabelGetsASuggestion() {
        assertThat(Labels.read("web", Map.of("netmoor.neighbours", "")).problems())
                .singleElement()
                .hasToString("web: label netmoor.neighbours: there is no setting \"neighbours\";"
                        + " did you mean \"netmoor.neighbors\"?");
    }

    @Test
    void aLabelsKeyCannotForgeALineInAMessage() {
        assertThat(Labels.read("web", Map.of("netmoor.x\n\033[2J", "")).problems())
                .singleElement()
                .asString()
                .doesNotContainPattern("\\p{Cc}");
    }

    @Test
    void damagedLabelsAreReadOrReportedOnOneLineAndNeverOpenAFirewall() {
        Damage damage = new Damage(5);
        for (int round = 0; round < 3000; round++) {
            Labels labels = Labels.read(
                    "web",
                    Map.of(
                            damage.to("netmoor.publish"),
                            damage.to("8080:80, [::1]:53:5353/udp"),
                            "netmoor.allow",
                            damage.to("5432/tcp from web,\n80 from 10.0.0.0/8")));

            assertThat(labels.problems())
                    .allSatisfy(problem ->
                            assertThat(problem.toString()).matches("web: label \\P{Cc}+: \\P{Cc}+; \\P{Cc}+"));
            assertThat(Stream.concat(
                            labels.settings().items().stream()
                                    .map(item -> item.setting().key()),
                            labels.settings().unreadable().stream()))
                    .contains(Key.ALLOW);
        }
    }

    @Test
    void aLabelPastALimitIsOneProblem() {
        String most = "db,".repeat(Labels.MOST_ITEMS);

        assertThat(Labels.read("web", Map.of("netmoor.links", most)).problems()).isEmpty();
        for (String value : List.of(most + "db", "db" + " ".repeat(Labels.LONGEST_VALUE))) {
            Labels labels = Labels.read("web", Map.of("netmoor.links", value));
            assertThat(labels.problems()).hasSize(1);
            assertThat(labels.settings()).isEqualTo(new Settings(List.of(), Set.of(Key.LINKS)));
        }
    }
}

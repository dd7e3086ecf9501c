package dev.netmoor.reconciler.cli.render;

import static org.assertj.core.api.Assertions.assertThat;

import dev.netmoor.model.plan.Change;
import dev.netmoor.reconciler.api.ActionView;
import dev.netmoor.reconciler.api.DiffView;
import dev.netmoor.reconciler.api.Json;
import dev.netmoor.reconciler.plan.ConntrackCleanUp;
import java.util.List;
import org.junit.jupiter.api.Test;

class PlanActionsTest {
    private static final DiffView PLAN = DiffView.of(
            List.of(),
            List.of(
                    new ActionView(Change.Action.ADD, ActionView.Type.DOCKER_NETWORK, "lan", null, "policy.yaml:3"),
                    ActionView.of(new ConntrackCleanUp("web"))),
            List.of());

    @Test
    void textListsTheActionsInAGroupOfTheirOwn() {
        assertThat(PlanText.lines(PLAN, Palette.PLAIN))
                .containsExactly(
                        "(other actions)",
                        "  + Docker network lan               # policy.yaml:3",
                        "  - conntrack: stale entries in web  # NAT rules change",
                        "",
                        "No changes. 2 other actions.");
    }

    @Test
    void markdownListsTheActionsInsideTheDiffBlock() {
        assertThat(PlanMarkdown.lines(PLAN))
                .containsSequence(
                        "```diff",
                        "@@ (other actions) @@",
                        "+ Docker network lan               # policy.yaml:3",
                        "- conntrack: stale entries in web  # NAT rules change",
                        "```");
    }

    @Test
    void actionsAreNotCountedInTheSummaryAndSurviveJson() {
        assertThat(PLAN.summary()).isEqualTo(new DiffView.Summary(0, 0, 0, 0));
        assertThat(Json.read(Json.write(PLAN), DiffView.class)).isEqualTo(PLAN);
    }

    @Test
    void theReplyOfAnEarlierDaemonHasNoActions() {
        assertThat(Json.read("{\"changes\": [], \"problems\": []}", DiffView.class)
                        .actions())
                .isEmpty();
    }
}

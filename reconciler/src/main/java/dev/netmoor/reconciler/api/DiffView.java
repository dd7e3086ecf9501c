package dev.netmoor.reconciler.api;

import com.fasterxml.jackson.annotation.JsonProperty;
import dev.netmoor.model.plan.Change;
import dev.netmoor.model.problem.Problem;
import dev.netmoor.model.resource.Kind;
import dev.netmoor.reconciler.dryrun.Preview;
import java.util.List;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * The response of {@code GET /v1/diff}.
 *
 * @param changes the changes to kernel objects and files, in the order that a pass would apply them
 * @param actions the other planned steps, which affect neither the summary nor the exit status
 * @param flows null if the flows that were seen are not known; they do not affect the exit status
 */
public record DiffView(
        @JsonProperty("changes") List<ChangeView> changes,
        @JsonProperty("actions") List<ActionView> actions,
        @JsonProperty("problems") List<Problem> problems,
        @JsonProperty("summary") Summary summary,
        @JsonProperty("flows") @Nullable CutFlowsView flows) {
    /** Counts the changes by action, and the problems that are errors. */
    public record Summary(
            @JsonProperty("add") long add,
            @JsonProperty("replace") long replace,
            @JsonProperty("remove") long remove,
            @JsonProperty("errors") long errors) {}

    public DiffView {
        // A daemon of an earlier release sends no actions.
        actions = actions == null ? List.of() : actions;
    }

    public static DiffView of(Preview preview) {
        List<RangeGroup<Preview.PlannedChange>> runs = RangeGroup.of(
                preview.changes(),
                planned -> planned.change().before(),
                planned -> planned.change().after(),
                planned -> planned.change().provenance());
        return of(
                        runs.stream().map(DiffView::viewOf).toList(),
                        preview.actions().stream().map(ActionView::of).toList(),
                        preview.problems())
                .with(preview.cutFlows() == null ? null : CutFlowsView.of(preview.cutFlows()));
    }

    public DiffView with(@Nullable CutFlowsView judged) {
        return new DiffView(changes, actions, problems, summary, judged);
    }

    public static DiffView of(List<ChangeView> changes, List<ActionView> actions, List<Problem> problems) {
        return new DiffView(
                changes,
                actions,
                problems,
                new Summary(
                        count(changes, Change.Action.ADD),
                        count(changes, Change.Action.REPLACE),
                        count(changes, Change.Action.REMOVE),
                        problems.stream().filter(Problem::isError).count()),
                null);
    }

    /** Returns a copy with the function applied to every description of a resource. */
    public DiffView reworded(UnaryOperator<String> wording) {
        return new DiffView(
                changes.stream().map(change -> change.reworded(wording)).toList(),
                actions.stream().map(action -> action.reworded(wording)).toList(),
                problems.stream()
                        .map(problem -> problem.withText(
                                problem.place(), wording.apply(problem.cause()), wording.apply(problem.cure())))
                        .toList(),
                summary,
                flows == null ? null : flows.reworded(wording));
    }

    private static ChangeView viewOf(RangeGroup<Preview.PlannedChange> run) {
        ChangeView first = ChangeView.of(run.first().inContainer(), run.first().change());
        return first.kind() == Kind.PORT ? first.between(run.before(), run.after()) : first;
    }

    private static long count(List<ChangeView> changes, Change.Action action) {
        return changes.stream().filter(change -> change.action() == action).count();
    }
}

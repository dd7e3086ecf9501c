package dev.netmoor.reconciler.api;

import com.fasterxml.jackson.annotation.JsonValue;
import dev.netmoor.model.problem.Problem;
import java.util.Collection;

/** The overall state of a container or of the host. */
public enum State {
    CONVERGED("converged"),
    PENDING("pending"),
    FAILING("failing");

    private final String wireName;

    State(String wireName) {
        this.wireName = wireName;
    }

    public static State given(Collection<Problem> problems) {
        if (problems.stream().anyMatch(Problem::isError)) {
            return FAILING;
        }
        return problems.stream().anyMatch(problem -> problem.severity() == Problem.Severity.PENDING)
                ? PENDING
                : CONVERGED;
    }

    @JsonValue
    @Override
    public String toString() {
        return wireName;
    }
}

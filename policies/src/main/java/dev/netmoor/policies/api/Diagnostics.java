package dev.netmoor.policies.api;

import dev.netmoor.model.problem.ErrorDetail;
import dev.netmoor.model.problem.Problem;
import dev.netmoor.model.problem.ProblemCode;
import dev.netmoor.model.problem.Provenance;
import dev.netmoor.model.settings.Key;
import dev.netmoor.policies.topology.ResolvedContainer;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.stream.Stream;

/** Collects the problems, and the unexpected exceptions, of the stages that run before the policies. */
public final class Diagnostics {
    private final List<Problem> problems = new ArrayList<>();
    private final List<RuntimeException> bugs = new ArrayList<>();

    public void report(Problem problem) {
        problems.add(problem);
    }

    /** Runs one step. If the step throws, each affected setting gets a problem and the pipeline continues. */
    public <T> Optional<T> attempt(Supplier<List<Provenance>> affected, Supplier<T> step) {
        try {
            return Optional.of(step.get());
        } catch (RuntimeException bug) {
            reportBug(bug, affected.get());
            return Optional.empty();
        }
    }

    public void reportBug(RuntimeException bug, List<Provenance> affected) {
        bugs.add(bug);
        ErrorDetail detail = ErrorDetail.ofBug(bug);
        for (Provenance setting : affected) {
            report(setting.error(
                    ProblemCode.INTERNAL_ERROR, detail.cause() + ", so this may not be in force", detail.cure()));
        }
    }

    /** Returns the subject as a place on the host, followed by each of these keys that one of the containers has. */
    public static List<Provenance> settingsOf(String subject, List<ResolvedContainer> containers, List<Key> keys) {
        Stream<Provenance> settings = containers.stream()
                .flatMap(container -> keys.stream().flatMap(key -> container.provenance(key).stream()));
        return Stream.concat(Stream.of(Provenance.of(null, subject)), settings).toList();
    }

    public List<Problem> problems() {
        return List.copyOf(problems);
    }

    public List<RuntimeException> bugs() {
        return List.copyOf(bugs);
    }
}

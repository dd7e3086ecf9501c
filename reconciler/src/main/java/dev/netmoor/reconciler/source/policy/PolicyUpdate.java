package dev.netmoor.reconciler.source.policy;

import dev.netmoor.model.problem.Problem;
import dev.netmoor.model.settings.PolicyFile;
import dev.netmoor.model.settings.PolicyText;
import java.nio.file.Path;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The outcome of reading the policy file.
 *
 * @param text null if the file is absent or invalid
 * @param sources the other files that the policy names
 * @param problems why the file cannot be used; if there are any, the last good policy stays in force
 * @param staleLists why some lists keep their last good contents, while the rest of the file is used
 */
public record PolicyUpdate(
        @Nullable PolicyText text,
        PolicyFile policy,
        List<Path> sources,
        List<Problem> problems,
        List<Problem> staleLists) {
    static final PolicyUpdate NO_FILE = new PolicyUpdate(null, PolicyFile.EMPTY, List.of(), List.of());

    public PolicyUpdate {
        problems = List.copyOf(problems);
    }

    public PolicyUpdate(@Nullable PolicyText text, PolicyFile policy, List<Path> sources, List<Problem> problems) {
        this(text, policy, sources, problems, List.of());
    }

    static PolicyUpdate refused(List<Problem> problems) {
        return new PolicyUpdate(null, PolicyFile.EMPTY, List.of(), problems);
    }
}

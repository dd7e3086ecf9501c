package dev.netmoor.policies.parse.yaml;

import dev.netmoor.model.problem.Problem;
import dev.netmoor.model.problem.ProblemCode;
import java.util.List;
import java.util.stream.Collectors;

/** Reports that a file is invalid. The message has one line for each error. */
public final class InvalidFileException extends RuntimeException {
    private final List<Problem> problems;

    InvalidFileException(List<Problem> problems) {
        super(problems.stream().map(Problem::toString).collect(Collectors.joining("\n")), null, false, false);
        this.problems = List.copyOf(problems);
    }

    public InvalidFileException(SourceLine place, String cause, String cure) {
        this(List.of(place.provenance().error(ProblemCode.FILE_INVALID, cause, cure)));
    }

    /** Returns the errors, sorted by line. */
    public List<Problem> problems() {
        return problems;
    }
}

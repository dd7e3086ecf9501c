package dev.netmoor.reconciler.cli;

import com.fasterxml.jackson.annotation.JsonProperty;
import dev.netmoor.model.problem.Problem;
import dev.netmoor.reconciler.daemon.PolicyRejectedException;
import dev.netmoor.reconciler.source.policy.PolicyLocation;
import dev.netmoor.reconciler.source.policy.PolicyUpdate;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Parameters;

@Command(
        name = "check",
        description = "Validate the policy file. This needs neither root nor Docker.",
        footer = {"  netmoor check", "  netmoor check policy.yaml --format json"})
final class CheckCommand extends Subcommand {
    private record Result(
            @JsonProperty("file") String file,
            @JsonProperty("valid") boolean valid,
            @JsonProperty("problems") List<Problem> problems) {}

    @Parameters(arity = "0..1", paramLabel = "FILE", description = "The same as --policy.")
    private @Nullable Path named;

    @Mixin
    private final FormatOption format = new FormatOption();

    @Override
    public Integer call() {
        PolicyLocation file = named == null ? options.policyFile() : new PolicyLocation(named, true);
        PolicyUpdate update = file.read();
        boolean valid = update.problems().isEmpty();
        if (!valid && (!Files.isReadable(file.path()) || Files.isDirectory(file.path()))) {
            throw new PolicyRejectedException(update.problems());
        }
        if (format.isJson()) {
            printJson(new Result(file.path().toString(), valid, update.problems()));
        } else if (valid) {
            print(file.path() + (update.text() == null ? " does not exist, so only labels apply" : " is valid"));
        } else {
            update.problems().forEach(this::printError);
        }
        return valid ? Exit.YES : Exit.NO;
    }
}

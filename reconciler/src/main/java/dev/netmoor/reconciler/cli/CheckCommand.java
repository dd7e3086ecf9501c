package dev.netmoor.reconciler.cli;

import com.fasterxml.jackson.annotation.JsonProperty;
import dev.netmoor.model.problem.Problem;
import dev.netmoor.reconciler.daemon.RefusedException;
import dev.netmoor.reconciler.policy.PolicyLocation;
import dev.netmoor.reconciler.policy.PolicyUpdate;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Parameters;

@Command(
        name = "check",
        description = "Validate the policy file. Needs neither root nor Docker.",
        footer = {"  netmoor check", "  netmoor check policy.yaml --format json"})
final class CheckCommand extends Subcommand {
    private record Verdict(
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
        PolicyUpdate news = file.read();
        boolean valid = news.problems().isEmpty();
        if (!valid && (!Files.isReadable(file.path()) || Files.isDirectory(file.path()))) {
            throw new RefusedException(news.problems());
        }
        if (format.isJson()) {
            printJson(new Verdict(file.path().toString(), valid, news.problems()));
        } else if (valid) {
            print(file.path() + (news.text() == null ? " does not exist, so only labels apply" : " is valid"));
        } else {
            news.problems().forEach(this::say);
        }
        return valid ? Exit.YES : Exit.NO;
    }
}

package dev.netmoor.reconciler.cli;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.annotation.JsonProperty;
import dev.netmoor.model.docker.DockerState;
import dev.netmoor.model.problem.Problem;
import dev.netmoor.model.problem.Provenance;
import dev.netmoor.model.settings.PolicyFile;
import dev.netmoor.model.text.BadInputException;
import dev.netmoor.policies.cluster.membership.SubnetClaims;
import dev.netmoor.policies.resolve.UnmatchedRulesPolicy;
import dev.netmoor.reconciler.daemon.PolicyRejectedException;
import dev.netmoor.reconciler.source.docker.DockerException;
import dev.netmoor.reconciler.source.docker.DockerSource;
import dev.netmoor.reconciler.source.policy.PolicyLocation;
import dev.netmoor.reconciler.source.policy.PolicyUpdate;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Parameters;

@Command(
        name = "check",
        description =
                "Validate the policy file. This needs neither root nor Docker. With Docker, it also names restrictions that match no container.",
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
        PolicyLocation file = named == null ? options.policyFile() : options.policyAt(named, true);
        PolicyUpdate update = file.read();
        boolean valid = update.problems().isEmpty();
        if (!valid && (!Files.isReadable(file.path()) || Files.isDirectory(file.path()))) {
            throw new PolicyRejectedException(update.problems());
        }
        List<Problem> problems = valid
                ? Stream.concat(networksWithoutCluster(update.policy()), unmatchedRules(update.policy()).stream())
                        .toList()
                : update.problems();
        if (format.isJson()) {
            printJson(new Result(file.path().toString(), valid, problems));
        } else if (valid) {
            print(file.path() + (update.text() == null ? " does not exist, so only labels apply" : " is valid"));
            problems.forEach(notice -> print("notice: " + notice));
        } else {
            update.problems().forEach(this::printError);
        }
        return valid ? Exit.YES : Exit.NO;
    }

    /** Without Docker the containers are unknown, as in CI, and the file is still checked. */
    private static Stream<Problem> networksWithoutCluster(PolicyFile policy) {
        return policy.networks().stream()
                .filter(declared -> declared.network().span() != null && policy.cluster() == null)
                .map(SubnetClaims::withoutCluster)
                .map(problem ->
                        Provenance.of(null, problem.place()).notice(problem.code(), problem.cause(), problem.cure()));
    }

    private List<Problem> unmatchedRules(PolicyFile policy) {
        if (policy.containers().isEmpty()) {
            return List.of();
        }
        try {
            DockerState docker = DockerSource.readOnce(options.config().docker(), DockerState.EMPTY)
                    .dockerState();
            return new UnmatchedRulesPolicy(
                            policy.containers(), requireNonNull(docker).containers())
                    .problems();
        } catch (DockerException | BadInputException unreachable) {
            return List.of();
        }
    }
}

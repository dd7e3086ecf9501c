package dev.netmoor.reconciler.cli;

import dev.netmoor.actuators.error.ActuatorException;
import dev.netmoor.model.problem.ErrorDetail;
import dev.netmoor.model.problem.ProblemCode;
import dev.netmoor.model.problem.Provenance;
import dev.netmoor.model.settings.PolicyFile;
import dev.netmoor.model.text.BadInputException;
import dev.netmoor.policies.compose.ComposeProject;
import dev.netmoor.reconciler.dryrun.compose.Simulation;
import dev.netmoor.reconciler.dryrun.snapshot.Snapshot;
import dev.netmoor.reconciler.dryrun.snapshot.WithheldValues;
import dev.netmoor.reconciler.source.docker.DockerException;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** Selects the host of a dry run (this one, a snapshot or an empty one) and the policy or project to try on it. */
final class DryRunOptions {
    @Option(
            names = "--snapshot",
            paramLabel = "FILE",
            description = "Plan for the host in this file, which netmoor snapshot writes.")
    private @Nullable Path snapshot;

    @Option(names = "--this-host", description = "Plan --compose for this host and its flows, not for an empty host.")
    private boolean thisHost;

    @Mixin
    private final ComposeOptions compose = new ComposeOptions();

    /** Returns whether the dry run is for this host with its current policy. */
    boolean isEmpty(CommonOptions options) {
        return snapshot == null && !options.namesPolicy() && compose.isEmpty();
    }

    /** With a snapshot or a Compose file, only the named files are read, unless --this-host is given. */
    Simulation simulation(CommonOptions options, Map<String, String> environment) {
        PolicyFile policy = options.namedPolicy().orElse(null);
        ComposeProject project = compose.project(environment).orElse(null);
        if (thisHost && snapshot != null) {
            throw new BadInputException("--this-host and --snapshot each name a host", "leave one of them out");
        }
        if (thisHost) {
            return Simulation.of(options.snapshot(new Snapshot.Request(List.of("*"), true)), policy, project);
        }
        if (snapshot != null || project != null) {
            return Simulation.of(snapshot == null ? null : InputFiles.snapshot(snapshot), policy, project);
        }
        List<String> labels = policy == null ? List.of() : List.copyOf(WithheldValues.labelsUsedBy(policy, List.of()));
        try {
            return Simulation.of(options.snapshot(new Snapshot.Request(labels, true)), policy, null);
        } catch (ActuatorException | DockerException unreadable) {
            // If netmoor has run on this host, an unreadable host must not be treated as an empty one.
            if (policy == null || options.hasRunBefore()) {
                throw unreadable;
            }
            ErrorDetail why = unreadable instanceof DockerException docker
                    ? docker.detail()
                    : ((ActuatorException) unreadable).detail();
            return Simulation.of(null, policy, null)
                    .with(Provenance.HOST.notice(
                            ProblemCode.HOST_UNKNOWN,
                            "this is the plan for a host without containers, since " + why.cause(),
                            "add --snapshot or --compose, or " + why.cure()));
        }
    }
}

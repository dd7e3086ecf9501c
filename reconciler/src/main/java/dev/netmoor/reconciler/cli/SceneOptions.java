package dev.netmoor.reconciler.cli;

import dev.netmoor.actuators.error.ActuatorException;
import dev.netmoor.model.problem.ErrorDetail;
import dev.netmoor.model.problem.ProblemCode;
import dev.netmoor.model.problem.Provenance;
import dev.netmoor.model.settings.PolicyFile;
import dev.netmoor.policies.compose.ComposeProject;
import dev.netmoor.reconciler.docker.DockerException;
import dev.netmoor.reconciler.rehearsal.Simulation;
import dev.netmoor.reconciler.snapshot.Snapshot;
import dev.netmoor.reconciler.snapshot.Withheld;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** Which host a dry run is about: this one, a snapshot's, or an empty one; and what is to be tried on it. */
final class SceneOptions {
    @Option(
            names = "--snapshot",
            paramLabel = "FILE",
            description = "Plan for the host in this file, from netmoor snapshot.")
    private @Nullable Path snapshot;

    @Mixin
    private final ComposeOptions compose = new ComposeOptions();

    /** Whether the answer is about this host just as it is. */
    boolean areUnused(SiteOptions site) {
        return snapshot == null && !site.namesPolicy() && compose.areUnused();
    }

    /** With a snapshot or a Compose file, nothing but the named files is read. */
    Simulation rehearsal(SiteOptions site, Map<String, String> environment) {
        PolicyFile policy = site.namedPolicy().orElse(null);
        ComposeProject project = compose.project(environment).orElse(null);
        if (snapshot != null || project != null) {
            return Simulation.of(snapshot == null ? null : InputFiles.snapshot(snapshot), policy, project);
        }
        List<String> labels = policy == null ? List.of() : List.copyOf(Withheld.labelsUsedBy(policy, List.of()));
        try {
            return Simulation.of(site.snapshot(new Snapshot.Request(labels)), policy, null);
        } catch (ActuatorException | DockerException unreadable) {
            // Where netmoor is at work, unknown must never pass for empty.
            if (policy == null || site.showsSignsOfUse()) {
                throw unreadable;
            }
            ErrorDetail why = unreadable instanceof DockerException docker
                    ? docker.trouble()
                    : ((ActuatorException) unreadable).trouble();
            return Simulation.of(null, policy, null)
                    .with(Provenance.HOST.notice(
                            ProblemCode.HOST_UNKNOWN,
                            "this is the plan for a host without containers, since " + why.cause(),
                            "add --snapshot or --compose, or " + why.cure()));
        }
    }
}

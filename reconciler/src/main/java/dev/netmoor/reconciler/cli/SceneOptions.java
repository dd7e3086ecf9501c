package dev.netmoor.reconciler.cli;

import dev.netmoor.actuators.ActuatorException;
import dev.netmoor.model.ProblemCode;
import dev.netmoor.model.plan.Cause;
import dev.netmoor.model.plan.Trouble;
import dev.netmoor.model.settings.Policy;
import dev.netmoor.policies.compose.ComposeProject;
import dev.netmoor.reconciler.docker.DockerException;
import dev.netmoor.reconciler.rehearsal.Rehearsal;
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
    Rehearsal rehearsal(SiteOptions site, Map<String, String> environment) {
        Policy policy = site.namedPolicy().orElse(null);
        ComposeProject project = compose.project(environment).orElse(null);
        if (snapshot != null || project != null) {
            return Rehearsal.of(snapshot == null ? null : InputFiles.snapshot(snapshot), policy, project);
        }
        List<String> labels = policy == null ? List.of() : List.copyOf(Withheld.labelsUsedBy(policy, List.of()));
        try {
            return Rehearsal.of(site.snapshot(new Snapshot.Request(labels)), policy, null);
        } catch (ActuatorException | DockerException unreadable) {
            // Where netmoor is at work, unknown must never pass for empty.
            if (policy == null || site.showsSignsOfUse()) {
                throw unreadable;
            }
            Trouble why = unreadable instanceof DockerException docker
                    ? docker.trouble()
                    : ((ActuatorException) unreadable).trouble();
            return Rehearsal.of(null, policy, null)
                    .with(Cause.HOST.notice(
                            ProblemCode.HOST_UNKNOWN,
                            "this is the plan for a host without containers, since " + why.cause(),
                            "add --snapshot or --compose, or " + why.cure()));
        }
    }
}

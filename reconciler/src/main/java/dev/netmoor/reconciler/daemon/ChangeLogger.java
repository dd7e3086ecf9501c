package dev.netmoor.reconciler.daemon;

import com.google.common.collect.Sets;
import dev.netmoor.model.plan.Change;
import dev.netmoor.model.problem.Problem;
import dev.netmoor.model.settings.PolicyText;
import dev.netmoor.reconciler.loop.Loop;
import dev.netmoor.reconciler.loop.Report;
import dev.netmoor.reconciler.loop.scope.AppliedChange;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.logging.Level;
import java.util.logging.Logger;
import org.jspecify.annotations.Nullable;

/** Logs one line for each change, and for each problem when it appears and when it clears. */
final class ChangeLogger implements Loop.Listener {
    /** This uses java.util.logging because the SLF4J bridge would flatten the fields into the message. */
    private static final Logger LOG = Logger.getLogger(ChangeLogger.class.getName());

    private Set<Problem> known = Set.of();
    private boolean connected;
    private @Nullable PolicyText policy;

    void applied(List<AppliedChange> step) {
        for (int index = 0; index < step.size(); index++) {
            AppliedChange applied = step.get(index);
            LOG.log(new LogEvent(Level.INFO, applied.toString(), () -> event(applied), index < step.size() - 1));
        }
    }

    @Override
    public void onPass(Report report, Duration took) {
        if (report.dockerConnected() && !connected) {
            log(Level.INFO, "connected to Docker " + report.inventory().docker().version(), event("docker-connected"));
        }
        connected = report.dockerConnected();

        PolicyText inForce = report.storedInputs().policy();
        if (inForce != null && !inForce.equals(policy)) {
            log(Level.INFO, "the policy from " + inForce.name() + " is in force", event("policy-loaded"));
        }
        policy = inForce;

        Set<Problem> present = new LinkedHashSet<>(report.problems());
        for (Problem problem : Sets.difference(present, known)) {
            if (problem.isError()) {
                log(Level.WARNING, problem.toString(), event("problem", problem));
            } else {
                log(Level.INFO, problem.severity() + ": " + problem, event("problem", problem));
            }
        }
        Sets.difference(known, present).stream()
                .filter(Problem::isError)
                .forEach(
                        gone -> log(Level.INFO, "no longer a problem: " + gone.summary(), event("problem-gone", gone)));
        known = present;
    }

    private static Map<String, @Nullable Object> event(String name) {
        return new LinkedHashMap<>(Map.of("event", name));
    }

    private static Map<String, @Nullable Object> event(String name, Problem problem) {
        Map<String, @Nullable Object> fields = event(name);
        fields.put("severity", problem.severity());
        fields.put("code", problem.code());
        fields.put("container", problem.container());
        fields.put("place", problem.place());
        fields.put("cause", problem.cause());
        fields.put("cure", problem.cure());
        return fields;
    }

    private static Map<String, @Nullable Object> event(AppliedChange applied) {
        Change change = applied.change();
        Map<String, @Nullable Object> fields = event("change");
        fields.put("repair", applied.repair());
        fields.put("action", change.action());
        fields.put("kind", change.resource().kind());
        fields.put("inContainer", applied.container());
        fields.put("before", Objects.toString(change.before(), null));
        fields.put("after", Objects.toString(change.after(), null));
        fields.put("container", change.provenance().container());
        fields.put("cause", change.provenance().place());
        return fields;
    }

    private static void log(Level level, String message, Map<String, @Nullable Object> fields) {
        LOG.log(new LogEvent(level, message, () -> fields, false));
    }
}

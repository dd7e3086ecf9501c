package dev.netmoor.reconciler.daemon;

import dev.netmoor.model.plan.Change;
import dev.netmoor.model.problem.Problem;
import dev.netmoor.model.problem.ProblemCode;
import dev.netmoor.model.problem.Provenance;
import dev.netmoor.model.resource.networks.Sysctl;
import dev.netmoor.model.settings.Key;
import dev.netmoor.model.settings.Origin;
import dev.netmoor.model.settings.PolicyText;
import dev.netmoor.reconciler.formats.AcceptingHost;
import dev.netmoor.reconciler.loop.Report;
import dev.netmoor.reconciler.loop.scope.AppliedChange;
import dev.netmoor.store.StoredInputs;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.logging.Filter;
import java.util.logging.LogRecord;
import java.util.logging.Logger;

/** Makes the daemon's logger write each of its events, and collects the entries. */
public final class LoggedEvents {
    private LoggedEvents() {}

    public static List<LogRecord> ofEveryKind() {
        List<LogRecord> entries = new ArrayList<>();
        Logger logger = Logger.getLogger(ChangeLogger.class.getName());
        Filter before = logger.getFilter();
        logger.setFilter(entry -> {
            entries.add(entry);
            return false;
        });
        try {
            ChangeLogger changeLogger = new ChangeLogger();
            Change change = new Change(
                    new Sysctl("ipv4.ip_forward", "0"),
                    new Sysctl("ipv4.ip_forward", "1"),
                    Provenance.of("web", "label netmoor.routes"));
            changeLogger.applied(List.of(new AppliedChange("web", change, true)));
            changeLogger.onPass(
                    reportWith(List.of(
                            Provenance.ofSetting("web", Key.PUBLISH, Origin.ofLabel(Key.PUBLISH))
                                    .error(ProblemCode.PORT_IN_USE, "the port is taken", "choose another"),
                            Provenance.ofSetting("web", Key.LINKS, Origin.ofLabel(Key.LINKS))
                                    .pending(ProblemCode.PEER_ABSENT, "db is not running", "start it"))),
                    Duration.ZERO);
            changeLogger.onPass(reportWith(List.of()), Duration.ZERO);
        } finally {
            logger.setFilter(before);
        }
        return entries;
    }

    private static Report reportWith(List<Problem> problems) {
        Report converged = new AcceptingHost().report().orElseThrow();
        return new Report(
                true,
                true,
                StoredInputs.NONE.withPolicy(new PolicyText("policy.yaml", "version: 1\n")),
                converged.inventory(),
                converged.desired(),
                converged.observed(),
                problems,
                List.of(),
                Map.of(),
                Map.of());
    }
}

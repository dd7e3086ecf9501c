package dev.netmoor.reconciler.daemon;

import dev.netmoor.actuators.error.ActuatorException;
import dev.netmoor.actuators.nftables.DropCounters;
import dev.netmoor.model.resource.RuleFeature;
import dev.netmoor.model.resource.Scope;
import dev.netmoor.model.resource.firewall.DefaultDeny;
import dev.netmoor.model.resource.tables.RuleGroup;
import dev.netmoor.reconciler.loop.Report;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Adds the kernel's drop counters to a report on request, because they change between passes. Thread-safe. */
final class DropCountCache implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(DropCountCache.class);

    private final DropCounters counters = new DropCounters();
    private @Nullable Report lastGiven;
    private @Nullable Report lastCounted;

    /** Returns the same instance while nothing changes, so that responses cached for that instance stay valid. */
    synchronized Report addedTo(Report report) {
        if (!report.desired().in(Scope.HOST, RuleGroup.class).contains(new RuleGroup(RuleFeature.FIREWALL))) {
            return report;
        }
        try {
            Map<DefaultDeny, Long> drops = counters.read();
            if (lastCounted == null || !report.equals(lastGiven) || !drops.equals(lastCounted.drops())) {
                lastGiven = report;
                lastCounted = report.with(drops);
            }
            return lastCounted;
        } catch (ActuatorException unreadable) {
            LOG.debug("the drop counters are left out", unreadable);
            return report;
        }
    }

    @Override
    public void close() {
        counters.close();
    }
}

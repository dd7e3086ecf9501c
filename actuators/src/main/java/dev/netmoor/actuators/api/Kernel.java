package dev.netmoor.actuators.api;

import dev.netmoor.actuators.error.ActuatorException;
import dev.netmoor.model.host.BridgePort;
import dev.netmoor.model.host.HostFacts;
import dev.netmoor.model.net.Binding;
import dev.netmoor.model.net.Flow;
import dev.netmoor.model.plan.Failure;
import dev.netmoor.model.plan.Observed;
import dev.netmoor.model.plan.ReadSet;
import dev.netmoor.model.plan.Step;
import dev.netmoor.model.resource.Sandbox;
import dev.netmoor.model.resource.Scope;
import java.util.Collection;
import java.util.List;
import java.util.function.Predicate;

/**
 * The host and its containers, as the loop sees them. One thread at a time may call it.
 *
 * <p>Observing changes nothing anywhere. A kernel that watches reports a scope, from its first observation until it
 * is released, whenever someone else may have changed it or its process has ended. Its own writes are not reported.
 */
public interface Kernel extends AutoCloseable {
    /**
     * Reads the facts about the host that policies need.
     *
     * @throws ActuatorException if they cannot be read
     */
    HostFacts survey(Collection<Sandbox> running);

    /** One part of a survey, which changes without a report. It fails like one. */
    List<Binding> listeners();

    /** Likewise, and of one container only. */
    List<BridgePort> bridgePorts(Sandbox sandbox);

    /** Whether that process is still there, and still that container's. */
    boolean isRunning(Sandbox sandbox);

    /**
     * Reads a scope afresh. A subsystem that cannot be read whole is reported as unreadable, never as empty.
     *
     * @throws ActuatorException if the scope cannot be entered, as when its container has ended
     */
    default Observed observe(Scope scope) {
        return observe(scope, ReadSet.ALL);
    }

    /** The same for a part of the scope. Where the kernel can only list, the result holds more than that part. */
    Observed observe(Scope scope, ReadSet focus);

    /** Makes the changes, and returns those that failed. In nftables, the others are made in one transaction. */
    List<Failure> apply(Step step);

    /**
     * Deletes a scope's conntrack entries that are stale, and returns how many there were.
     *
     * @throws ActuatorException if they cannot be read or deleted
     */
    int endFlows(Scope scope, Predicate<Flow> stale);

    /** Stops watching a container, and lets go of everything that keeps its namespaces alive. */
    void release(Sandbox sandbox);

    /** Releases everything. What was applied stays. */
    @Override
    void close();
}

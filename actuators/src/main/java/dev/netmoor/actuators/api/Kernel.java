package dev.netmoor.actuators.api;

import dev.netmoor.actuators.error.ActuatorException;
import dev.netmoor.model.conntrack.JudgedFlow;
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
 * The loop's interface to the host and its containers. Only one thread at a time may call it, but one other
 * thread may end and recheck the host's flows meanwhile.
 *
 * <p>Observing has no side effects on the system. A watching kernel reports a scope whenever another program may have
 * changed it or its process has exited, from the first observation until the scope is released. It does not report its
 * own writes.
 */
public interface Kernel extends AutoCloseable {
    /**
     * Reads the facts about the host that policies need.
     *
     * @throws ActuatorException if they cannot be read
     */
    HostFacts survey(Collection<Sandbox> running);

    /** Reads only the listening sockets, which change without a notification. It fails like {@link #survey}. */
    List<Binding> listeners();

    /** Reads one container's bridge ports, which change without a drift report. It fails like {@link #survey}. */
    List<BridgePort> bridgePorts(Sandbox sandbox);

    /** Returns whether the sandbox's process still exists and still belongs to that container. */
    boolean isRunning(Sandbox sandbox);

    /**
     * Reads a whole scope. A subsystem that cannot be read completely is reported as unreadable, never as empty.
     *
     * @throws ActuatorException if the scope cannot be entered, for example because its container has exited
     */
    default Observed observe(Scope scope) {
        return observe(scope, ReadSet.ALL);
    }

    /** Reads part of a scope. The result holds more than that part where the kernel offers only a full dump. */
    Observed observe(Scope scope, ReadSet readSet);

    /** Reads the host's nftables over a socket of its own. One thread may call this while another calls the rest. */
    Observed observeRulesAside();

    /** Returns a number that changes with each transaction in the host's nftables. It shares that method's socket. */
    int rulesGenerationAside();

    /** Applies the changes, and returns those that failed. In nftables, the rest are applied in one transaction. */
    List<Failure> apply(Step step);

    /**
     * Deletes a scope's stale conntrack entries, and returns their number.
     *
     * @throws ActuatorException if they cannot be read or deleted
     */
    int endFlows(Scope scope, Predicate<Flow> stale);

    /**
     * Makes the host's firewall check the next packet of each selected connection, and returns their number.
     *
     * @throws ActuatorException if conntrack cannot be read or changed
     */
    int recheckFlows(Predicate<JudgedFlow> affected);

    /** Stops watching a container, and closes every handle that keeps its namespaces alive. */
    void release(Sandbox sandbox);

    /** Releases all containers and handles. The applied resources stay in the kernel. */
    @Override
    void close();
}

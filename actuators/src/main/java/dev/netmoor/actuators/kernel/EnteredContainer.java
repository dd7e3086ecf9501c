package dev.netmoor.actuators.kernel;

import dev.netmoor.actuators.conntrack.Conntrack;
import dev.netmoor.actuators.error.ActuatorException;
import dev.netmoor.actuators.files.FileActuator;
import dev.netmoor.actuators.linux.NetworkNamespace;
import dev.netmoor.actuators.linux.PinnedProcess;
import dev.netmoor.actuators.nftables.Nftables;
import dev.netmoor.actuators.nftables.NftablesActuator;
import dev.netmoor.actuators.rtnetlink.Rtnetlink;
import dev.netmoor.actuators.sysctl.SysctlActuator;
import dev.netmoor.actuators.watch.DriftListener;
import dev.netmoor.model.net.Flow;
import dev.netmoor.model.resource.Originals;
import dev.netmoor.model.resource.Sandbox;
import dev.netmoor.model.resource.Subsystem;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** A handle on a running container's process, with its actuators. It holds a few descriptors and no thread. */
final class EnteredContainer implements AutoCloseable {
    private final PinnedProcess process;
    private final Actuators actuators = new Actuators();

    private @Nullable NetworkNamespace namespace;
    private @Nullable Conntrack conntrack;

    private EnteredContainer(PinnedProcess process) {
        this.process = process;
        actuators.onClose(process::close);
    }

    static EnteredContainer enter(Sandbox sandbox, Originals originals, @Nullable DriftListener driftListener) {
        EnteredContainer container =
                new EnteredContainer(PinnedProcess.of(sandbox).orElseThrow(EnteredContainer::ended));
        try {
            container.addActuators(sandbox, originals, driftListener);
            return container;
        } catch (RuntimeException failure) {
            container.close();
            throw failure;
        }
    }

    static ActuatorException ended() {
        return new ActuatorException(
                "the container's process has ended, or is not visible to netmoor",
                "if the container is running, run netmoor in the host's PID namespace");
    }

    private void addActuators(Sandbox sandbox, Originals originals, @Nullable DriftListener driftListener) {
        if (driftListener != null) {
            actuators.onClose(
                    driftListener.watcher().onceReadable(process.descriptor(), driftListener.onDrift())::close);
        }
        if (sandbox.ownNetwork()) {
            NetworkNamespace.of(process).ifPresent(own -> addNetworkActuators(sandbox, own, originals, driftListener));
        }
        FileActuator.of(sandbox, process, driftListener).forEach(actuators::add);
    }

    private void addNetworkActuators(
            Sandbox sandbox, NetworkNamespace own, Originals originals, @Nullable DriftListener driftListener) {
        namespace = own;
        actuators.onClose(own::close);
        Rtnetlink network = Rtnetlink.ofContainer(own, driftListener);
        actuators.onClose(network::close);
        network.actuators().forEach(actuators::add);
        actuators.add(Subsystem.SYSCTLS, new SysctlActuator(sandbox, own, originals, driftListener));

        Nftables nftables = new Nftables(own);
        actuators.onClose(nftables::close);
        NftablesActuator rules = new NftablesActuator(nftables, sandbox);
        actuators.add(Subsystem.NFTABLES, rules);
        if (driftListener != null) {
            nftables.watch(driftListener.watcher(), rules::isAffectedBy, driftListener.onDrift());
        }
    }

    int deleteFlows(Predicate<Flow> stale) {
        if (conntrack == null && namespace != null) {
            conntrack = namespace.inside(Conntrack::new);
            actuators.onClose(conntrack::close);
        }
        return conntrack == null ? 0 : conntrack.deleteFlows(stale);
    }

    boolean isRunning() {
        return process.isRunning();
    }

    Actuators actuators() {
        return actuators;
    }

    @Override
    public void close() {
        actuators.close();
    }
}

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

    static EnteredContainer enter(Sandbox sandbox, Originals originals, @Nullable DriftListener lookout) {
        EnteredContainer container =
                new EnteredContainer(PinnedProcess.of(sandbox).orElseThrow(EnteredContainer::ended));
        try {
            container.equip(sandbox, originals, lookout);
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

    private void equip(Sandbox sandbox, Originals originals, @Nullable DriftListener lookout) {
        if (lookout != null) {
            actuators.onClose(lookout.watcher().onceReadable(process.descriptor(), lookout.onDrift())::close);
        }
        if (sandbox.ownNetwork()) {
            NetworkNamespace.of(process).ifPresent(own -> equipNetwork(sandbox, own, originals, lookout));
        }
        FileActuator.of(sandbox, process, lookout).forEach(actuators::add);
    }

    private void equipNetwork(
            Sandbox sandbox, NetworkNamespace own, Originals originals, @Nullable DriftListener lookout) {
        namespace = own;
        actuators.onClose(own::close);
        Rtnetlink network = Rtnetlink.ofContainer(own, lookout);
        actuators.onClose(network::close);
        network.actuators().forEach(actuators::add);
        actuators.add(Subsystem.SYSCTLS, new SysctlActuator(sandbox, own, originals, lookout));

        Nftables nftables = new Nftables(own);
        actuators.onClose(nftables::close);
        NftablesActuator rules = new NftablesActuator(nftables, sandbox);
        actuators.add(Subsystem.NFTABLES, rules);
        if (lookout != null) {
            nftables.watch(lookout.watcher(), rules::isAffectedBy, lookout.onDrift());
        }
    }

    int endFlows(Predicate<Flow> stale) {
        if (conntrack == null && namespace != null) {
            conntrack = namespace.inside(Conntrack::new);
            actuators.onClose(conntrack::close);
        }
        return conntrack == null ? 0 : conntrack.end(stale);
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

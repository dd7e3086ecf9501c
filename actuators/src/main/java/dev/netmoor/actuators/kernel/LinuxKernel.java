package dev.netmoor.actuators.kernel;

import dev.netmoor.actuators.api.Drift;
import dev.netmoor.actuators.api.Kernel;
import dev.netmoor.actuators.conntrack.Conntrack;
import dev.netmoor.actuators.error.ActuatorException;
import dev.netmoor.actuators.files.HostFileActuator;
import dev.netmoor.actuators.firewalld.FirewalldActuator;
import dev.netmoor.actuators.firewalld.FirewalldHost;
import dev.netmoor.actuators.iptables.DockerTables;
import dev.netmoor.actuators.iptables.DockerTablesWatch;
import dev.netmoor.actuators.iptables.IptablesActuator;
import dev.netmoor.actuators.linux.NetworkNamespace;
import dev.netmoor.actuators.linux.PinnedProcess;
import dev.netmoor.actuators.nftables.CutoffActuator;
import dev.netmoor.actuators.nftables.Nftables;
import dev.netmoor.actuators.nftables.NftablesActuator;
import dev.netmoor.actuators.rtnetlink.OptionActuator;
import dev.netmoor.actuators.rtnetlink.Rtnetlink;
import dev.netmoor.actuators.sockets.Listeners;
import dev.netmoor.actuators.sysctl.ForwardingSysctls;
import dev.netmoor.actuators.sysctl.SysctlActuator;
import dev.netmoor.actuators.watch.DriftListener;
import dev.netmoor.actuators.watch.Watcher;
import dev.netmoor.actuators.wireguard.Keyring;
import dev.netmoor.actuators.wireguard.WireguardActuator;
import dev.netmoor.model.conntrack.JudgedFlow;
import dev.netmoor.model.host.BridgePort;
import dev.netmoor.model.host.HostFacts;
import dev.netmoor.model.net.Binding;
import dev.netmoor.model.net.Flow;
import dev.netmoor.model.plan.Failure;
import dev.netmoor.model.plan.Observed;
import dev.netmoor.model.plan.ReadSet;
import dev.netmoor.model.plan.Step;
import dev.netmoor.model.resource.Marks;
import dev.netmoor.model.resource.Originals;
import dev.netmoor.model.resource.Sandbox;
import dev.netmoor.model.resource.Scope;
import dev.netmoor.model.resource.Subsystem;
import dev.netmoor.model.resource.networks.Address;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The {@link Kernel} of a real Linux host. "The host" is the network namespace in which this process runs. */
public final class LinuxKernel implements Kernel {
    private final @Nullable Watcher watcher;
    private final Consumer<Drift> onDrift;
    private final Originals originals;
    private final Map<Sandbox, EnteredContainer> containers = new HashMap<>();
    private final Actuators host = new Actuators();
    private final Rtnetlink network;
    private final IptablesActuator iptables;
    private final FirewalldActuator firewalld;
    private final DockerTablesWatch dockerTables;
    private final Listeners listeners;
    private final Conntrack conntrack;
    private final Nftables aside;
    private final NftablesActuator rulesAside;

    private LinuxKernel(Originals originals, @Nullable Watcher watcher, Consumer<Drift> onDrift) {
        this.watcher = watcher;
        this.onDrift = onDrift;
        this.originals = originals;
        try {
            DriftListener driftListener = listenerFor(new Drift(Scope.HOST, ReadSet.ON_DEVICES));
            network = Rtnetlink.ofHost(driftListener);
            host.onClose(network::close);
            network.actuators().forEach(host::add);
            host.add(
                    Subsystem.WIREGUARD,
                    new WireguardActuator(
                            new Keyring(originals),
                            () -> network.ownDevices("wireguard"),
                            listenerFor(new Drift(Scope.HOST, Set.of(Subsystem.WIREGUARD)))));
            host.add(Subsystem.OPTIONS, new OptionActuator(originals, driftListener));
            host.add(Subsystem.SYSCTLS, new SysctlActuator(Scope.HOST, NetworkNamespace.OWN, originals, driftListener));
            host.add(
                    Subsystem.FILES,
                    new HostFileActuator(originals, listenerFor(new Drift(Scope.HOST, Set.of(Subsystem.FILES)))));
            Nftables nftables = new Nftables();
            host.onClose(nftables::close);
            NftablesActuator rules = new NftablesActuator(nftables, Scope.HOST);
            host.add(Subsystem.NFTABLES, rules);
            aside = new Nftables();
            host.onClose(aside::close);
            rulesAside = new NftablesActuator(aside, Scope.HOST);
            host.add(Subsystem.CUTOFFS, new CutoffActuator(nftables));
            iptables = new IptablesActuator(nftables);
            host.add(Subsystem.IPTABLES, iptables);
            Drift firewalldDrift = new Drift(Scope.HOST, Set.of(Subsystem.FIREWALLD));
            firewalld = new FirewalldActuator(
                    FirewalldHost.busAddress(),
                    () -> FirewalldHost.hasRules(nftables.reader()),
                    originals,
                    listenerFor(firewalldDrift));
            host.add(Subsystem.FIREWALLD, firewalld);
            conntrack = new Conntrack();
            host.onClose(conntrack::close);
            listeners = new Listeners();
            host.onClose(listeners::close);
            // Docker's tables are host facts, not resources. Any drift on the host makes the loop read the facts again,
            // so this names the subsystem that is cheapest to read.
            Drift factsDrift = new Drift(Scope.HOST, Set.of(Subsystem.SYSCTLS));
            dockerTables = new DockerTablesWatch(() -> onDrift.accept(factsDrift));
            host.onClose(dockerTables::close);
            DriftListener rulesListener = listenerFor(
                    new Drift(Scope.HOST, Set.of(Subsystem.NFTABLES, Subsystem.CUTOFFS, Subsystem.IPTABLES)));
            if (rulesListener != null) {
                nftables.watch(
                        rulesListener.watcher(),
                        notification -> {
                            dockerTables.onNotification(notification);
                            if (FirewalldHost.isAffectedBy(notification)) {
                                onDrift.accept(firewalldDrift);
                            }
                            return rules.isAffectedBy(notification)
                                    || CutoffActuator.isAffectedBy(notification)
                                    || IptablesActuator.isAffectedBy(notification);
                        },
                        rulesListener.onDrift());
                iptables.pollLegacy(rulesListener.onDrift());
            }
        } catch (RuntimeException failure) {
            host.close();
            throw failure;
        }
    }

    /**
     * Opens a kernel for a single pass, without watching for drift.
     *
     * @throws ActuatorException if this process lacks privileges, or the platform is not supported
     */
    public static Kernel open(Originals originals) {
        Requirements.check();
        return new LinuxKernel(originals, null, drift -> {});
    }

    /**
     * Opens a kernel that reports drift. The callback runs on the watcher's thread. It must be quick, and must neither
     * call the kernel nor wait for a thread that does. Close the kernel before the watcher.
     */
    public static Kernel watching(Originals originals, Watcher watcher, Consumer<Drift> onDrift) {
        Requirements.check();
        return new LinuxKernel(originals, watcher, onDrift);
    }

    @Override
    public HostFacts survey(Collection<Sandbox> running) {
        IptablesActuator.Facts firewall = iptables.readFacts();
        List<Address> addresses = network.foreignAddresses();
        DockerTables tables = dockerTables.read(addresses);
        return new HostFacts(
                addresses,
                listeners.read(),
                firewall.chains(),
                Stream.concat(firewall.dockerRules().stream(), tables.rules().stream())
                        .distinct()
                        .toList(),
                network.bridgePorts(running),
                network.foreignDevices(),
                network.foreignRoutes(),
                tables.bridges(),
                ForwardingSysctls.disabledFamilies(),
                network.foreignRoutesOutsideMain(),
                network.foreignRules(),
                firewalld.readFacts());
    }

    @Override
    public List<Binding> listeners() {
        return listeners.read();
    }

    @Override
    public List<BridgePort> bridgePorts(Sandbox sandbox) {
        return network.bridgePorts(sandbox);
    }

    @Override
    public boolean isRunning(Sandbox sandbox) {
        EnteredContainer container = containers.get(sandbox);
        if (container != null) {
            return container.isRunning();
        }
        Optional<PinnedProcess> process = PinnedProcess.of(sandbox);
        process.ifPresent(PinnedProcess::close);
        return process.isPresent();
    }

    @Override
    public Observed observe(Scope scope, ReadSet readSet) {
        return actuatorsOf(scope).observe(readSet);
    }

    @Override
    public Observed observeRulesAside() {
        return rulesAside.observe();
    }

    @Override
    public int rulesGenerationAside() {
        return aside.reader().generation();
    }

    @Override
    public List<Failure> apply(Step step) {
        try {
            return actuatorsOf(step.scope()).apply(step);
        } catch (ActuatorException refusal) {
            return step.changes().stream()
                    .map(change -> new Failure(change, refusal.detail()))
                    .toList();
        }
    }

    @Override
    public int endFlows(Scope scope, Predicate<Flow> stale) {
        return scope instanceof Sandbox sandbox ? enter(sandbox).deleteFlows(stale) : conntrack.deleteFlows(stale);
    }

    @Override
    public int recheckFlows(Predicate<JudgedFlow> affected) {
        return conntrack.removeLabels(List.of(Marks.JUDGED_LABEL), affected);
    }

    @Override
    public void release(Sandbox sandbox) {
        EnteredContainer container = containers.remove(sandbox);
        if (container != null) {
            container.close();
        }
    }

    @Override
    public void close() {
        List.copyOf(containers.keySet()).forEach(this::release);
        host.close();
    }

    private Actuators actuatorsOf(Scope scope) {
        return scope instanceof Sandbox sandbox ? enter(sandbox).actuators() : host;
    }

    private EnteredContainer enter(Sandbox sandbox) {
        EnteredContainer container = containers.computeIfAbsent(
                sandbox, absent -> EnteredContainer.enter(sandbox, originals, listenerFor(Drift.anywhereIn(sandbox))));
        if (!container.isRunning()) {
            release(sandbox);
            throw EnteredContainer.ended();
        }
        return container;
    }

    private @Nullable DriftListener listenerFor(Drift drift) {
        return watcher == null ? null : new DriftListener(watcher, () -> onDrift.accept(drift));
    }
}

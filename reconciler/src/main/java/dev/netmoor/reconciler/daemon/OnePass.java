package dev.netmoor.reconciler.daemon;

import static java.util.Objects.requireNonNull;

import dev.netmoor.actuators.api.Kernel;
import dev.netmoor.actuators.kernel.LinuxKernel;
import dev.netmoor.actuators.wireguard.Keyring;
import dev.netmoor.model.desired.Desired;
import dev.netmoor.model.docker.DockerState;
import dev.netmoor.model.flows.FlowHistory;
import dev.netmoor.model.problem.Problem;
import dev.netmoor.model.settings.PolicyFile;
import dev.netmoor.model.text.BadInputException;
import dev.netmoor.policies.Policies;
import dev.netmoor.reconciler.dns.NameGrantSyncer;
import dev.netmoor.reconciler.dryrun.HostState;
import dev.netmoor.reconciler.dryrun.SyncState;
import dev.netmoor.reconciler.loop.Reconciler;
import dev.netmoor.reconciler.loop.RulesAudit;
import dev.netmoor.reconciler.loop.scope.AppliedChange;
import dev.netmoor.reconciler.loop.scope.ConntrackWalks;
import dev.netmoor.reconciler.runtime.SelectorsFile;
import dev.netmoor.reconciler.source.docker.DockerException;
import dev.netmoor.reconciler.source.docker.DockerSource;
import dev.netmoor.reconciler.source.docker.DockerUpdate;
import dev.netmoor.reconciler.source.policy.PolicyUpdate;
import dev.netmoor.store.SqliteStore;
import dev.netmoor.store.Store;
import dev.netmoor.store.StoreContents;
import dev.netmoor.store.StoreException;
import dev.netmoor.store.StoredInputs;
import dev.netmoor.store.flows.FlowStore;
import java.time.Clock;
import java.util.List;
import java.util.Objects;
import java.util.function.Consumer;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Runs a single pass for a command that works without the daemon. */
public record OnePass(DaemonConfig config) {
    private static final Logger LOG = LoggerFactory.getLogger(OnePass.class);

    /** Converges, and returns the problems that remain. */
    public List<Problem> apply(Consumer<AppliedChange> changeListener) {
        LinuxKernel.open(StoreContents.EMPTY)
                .close(); // This check comes first because missing privileges are the clearest error.
        try (Store store = SqliteStore.open(config.stateDirectory());
                Kernel kernel = LinuxKernel.open(store);
                NameGrantSyncer grants = new NameGrantSyncer()) {
            Reconciler reconciler = new Reconciler(
                    store,
                    kernel,
                    DaemonConfig.bootId(),
                    Clock.systemUTC(),
                    Policies::evaluateWithoutDaemon,
                    List.of(grants, new SelectorsFile(config.stateDirectory(), DaemonConfig.bootId())),
                    ConntrackWalks.inline(),
                    RulesAudit.never(kernel),
                    step -> step.forEach(changeListener));
            reconciler.onUpdate(readValidPolicy(store.intent()));
            reconciler.onUpdate(readDocker(store.intent()));
            return reconciler.pass().problems();
        }
    }

    /** Removes all of netmoor's resources, live commands and flows, and returns the problems that prevented it. */
    public List<Problem> purge(Consumer<AppliedChange> changeListener) {
        LinuxKernel.open(StoreContents.EMPTY).close();
        try (Store store = SqliteStore.open(config.stateDirectory());
                Kernel kernel = LinuxKernel.open(store)) {
            store.damagedPredecessor().ifPresent(damaged -> {
                throw new BadInputException(
                        "a damaged store is set aside in " + damaged,
                        "delete that directory first, to confirm that nothing is to be kept");
            });
            Reconciler reconciler = new Reconciler(
                    store,
                    kernel,
                    DaemonConfig.bootId(),
                    Clock.systemUTC(),
                    inventory -> Desired.NOTHING,
                    List.of(),
                    ConntrackWalks.inline(),
                    RulesAudit.never(kernel),
                    step -> step.forEach(changeListener));
            try {
                reconciler.onUpdate(readDocker(store.intent()));
            } catch (DockerException away) {
                if (store.intent().docker() == null) {
                    throw away; // Without Docker or a stored state, the containers cannot be found.
                }
            }
            List<Problem> problems = reconciler.pass().problems();
            if (problems.isEmpty()) {
                store.save(StoredInputs.NONE);
                new Keyring(store).discard();
                new SelectorsFile(config.stateDirectory(), DaemonConfig.bootId()).delete();
                new FlowStore(config.stateDirectory()).delete();
            }
            return problems;
        }
    }

    /** Reads Docker, the policy file, the store and the kernel, and writes nothing. */
    public HostState capture() {
        LinuxKernel.open(StoreContents.EMPTY).close();
        StoreContents stored = SqliteStore.peek(config.stateDirectory());
        PolicyFile policy = readValidPolicy(stored.intent()).policy();
        StoredInputs inputs = stored.intent()
                .inBoot(DaemonConfig.bootId())
                .with(requireNonNull(readDocker(stored.intent()).dockerState()));
        try (Kernel kernel = LinuxKernel.open(stored)) {
            return HostState.capture(inputs, policy, kernel, SyncState.NO_DAEMON);
        }
    }

    /** Returns the flows that a daemon last saved. Unreadable ones must not prevent a dry run, and are left out. */
    public FlowHistory savedFlows() {
        try {
            return new FlowHistory(false, 0, 0, new FlowStore(config.stateDirectory()).read());
        } catch (StoreException unreadable) {
            LOG.warn("the saved flows are left out: {}", unreadable.getMessage());
            return FlowHistory.NONE;
        }
    }

    private PolicyUpdate readValidPolicy(StoredInputs stored) {
        PolicyUpdate update = config.policy().after(stored.policy()).read();
        if (!update.problems().isEmpty()) {
            throw new PolicyRejectedException(update.problems());
        }
        return update;
    }

    private DockerUpdate readDocker(StoredInputs stored) {
        return DockerSource.readOnce(config.docker(), Objects.requireNonNullElse(stored.docker(), DockerState.EMPTY));
    }
}

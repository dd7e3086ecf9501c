package dev.netmoor.reconciler.sync;

import dev.netmoor.model.cluster.ClusterRecord;
import dev.netmoor.model.cluster.ClusterState;
import dev.netmoor.model.desired.Desired;
import dev.netmoor.model.docker.DockerState;
import dev.netmoor.model.docker.DriverState;
import dev.netmoor.model.host.HostFacts;
import dev.netmoor.model.inventory.Inventory;
import dev.netmoor.model.problem.Problem;
import dev.netmoor.model.settings.PolicyFile;
import dev.netmoor.model.settings.PolicyText;
import dev.netmoor.policies.parse.policyfile.PolicyParser;
import dev.netmoor.reconciler.source.etcd.ClusterUpdate;
import dev.netmoor.reconciler.time.MonotonicClock;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import reactor.test.scheduler.VirtualTimeScheduler;

/** A real syncer in virtual time, with a minimal loop that runs a pass for each update. */
final class EtcdSyncerFixture {
    static final String IDENTITY = "this host";

    private final VirtualTimeScheduler thread = VirtualTimeScheduler.create();

    final FakeEtcd etcd = new FakeEtcd(MonotonicClock.of(thread));
    final EtcdSyncer syncer = new EtcdSyncer(etcd, thread, this::timeOfDay);
    final List<ClusterUpdate> updates = new ArrayList<>();

    private PolicyFile policy = PolicyFile.EMPTY;
    private List<ClusterRecord> desiredRecords = List.of();
    private ClusterState view = ClusterState.NONE.knownBy(IDENTITY, "");

    EtcdSyncerFixture() {
        syncer.start(this::onUpdate);
    }

    /** Takes the contents of the policy's cluster section. */
    void configure(String settings) {
        policy = PolicyParser.parse(new PolicyText("policy.yaml", "version: 1\ncluster: {" + settings + "}"));
        pass();
    }

    void leaveTheCluster() {
        policy = PolicyFile.EMPTY;
        pass();
    }

    void setDesired(ClusterRecord... records) {
        desiredRecords = List.of(records);
        pass();
    }

    void advance(Duration duration) {
        for (int second = 0; second < duration.toSeconds(); second++) {
            thread.advanceTimeBy(Duration.ofSeconds(1));
            etcd.expireLeases();
        }
    }

    Instant timeOfDay() {
        return Instant.parse("2026-01-01T00:00:00Z")
                .plusMillis(MonotonicClock.of(thread).millis());
    }

    /** Returns the cluster state that the policies would see. */
    ClusterState view() {
        return view;
    }

    List<Problem> problems() {
        return updates.get(updates.size() - 1).problems();
    }

    private void onUpdate(ClusterUpdate update) {
        updates.add(update);
        view = view.with(update.records() != null, Objects.requireNonNullElse(update.records(), view.records()));
        pass();
    }

    private void pass() {
        syncer.sync(
                new Inventory(DockerState.EMPTY, HostFacts.NONE, policy, List.of(), List.of(), DriverState.EMPTY, view),
                new Desired(
                        DockerState.EMPTY,
                        Map.of(),
                        Map.of(),
                        List.of(),
                        List.of(),
                        List.of(),
                        List.of(),
                        desiredRecords,
                        List.of(),
                        List.of()));
    }
}

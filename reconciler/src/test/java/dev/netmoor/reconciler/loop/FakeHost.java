package dev.netmoor.reconciler.loop;

import dev.netmoor.model.cluster.ClusterRecord;
import dev.netmoor.model.docker.Endpoint;
import dev.netmoor.model.resource.Kind;
import dev.netmoor.model.resource.Scope;
import dev.netmoor.model.resource.Subsystem;
import dev.netmoor.reconciler.source.docker.DockerUpdate;
import dev.netmoor.reconciler.source.etcd.ClusterUpdate;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** A running {@link LoopFixture}, for the tests of other packages that call the loop. */
public final class FakeHost implements AutoCloseable {
    private final LoopFixture fixture = new LoopFixture();
    private Map<String, ClusterRecord> etcd = Map.of();
    private boolean granting;

    public FakeHost() {
        fixture.listeners.add(this::grant);
        fixture.start();
    }

    /** Returns the loop of the latest daemon. */
    public Loop loop() {
        return fixture.loop;
    }

    /** Waits for work that another thread has begun. */
    public Report flush() {
        return fixture.loop.flush().block();
    }

    /** Starts another daemon on the same store, while dockerd does not answer. */
    public void restartWithoutDocker() {
        fixture.start(FakeDocker.away());
    }

    public void writePolicy(String afterVersion) {
        fixture.writePolicy(afterVersion);
    }

    /** Docker reports a running container with that endpoint. */
    public void run(String name, Endpoint endpoint) {
        fixture.docker.run(name, Map.of());
        fixture.loop.onUpdate(new DockerUpdate(
                fixture.docker
                        .engine()
                        .withEach(container ->
                                container.name().equals(name) ? container.with(List.of(endpoint)) : container),
                List.of()));
    }

    public void remove(String name) {
        fixture.docker.remove(name);
        fixture.loop.onUpdate(fixture.docker.list());
    }

    /** Sets whether etcd accepts the desired records. If not, it stays reachable but stores nothing new. */
    public void etcdGrants(boolean all) {
        granting = all;
        fixture.loop.onUpdate(new ClusterUpdate(etcd, List.of()));
    }

    public void fillTheDisk() {
        fixture.faults.fail(call -> call.verb() == Faults.Verb.SAVE);
    }

    public void refuseWritesTo(Subsystem subsystem) {
        fixture.faults.fail(call -> call.verb() == Faults.Verb.WRITE && call.subsystem() == subsystem);
    }

    public void endFaults() {
        fixture.faults.end();
    }

    /** Returns the host's resources of that kind. */
    public List<String> held(Kind kind) {
        return fixture.held(Scope.HOST, kind);
    }

    private void grant(Report report, Duration took) {
        Map<String, ClusterRecord> desiredRecords = new HashMap<>(etcd);
        report.desired().clusterRecords().forEach(record -> desiredRecords.put(record.key(), record));
        if (granting && !desiredRecords.equals(etcd)) {
            etcd = desiredRecords;
            fixture.loop.onUpdate(new ClusterUpdate(desiredRecords, List.of()));
        }
    }

    @Override
    public void close() {
        fixture.stop();
    }
}

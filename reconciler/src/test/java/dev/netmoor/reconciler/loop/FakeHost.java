package dev.netmoor.reconciler.loop;

import dev.netmoor.model.cluster.ClusterRecord;
import dev.netmoor.model.docker.Endpoint;
import dev.netmoor.model.resource.Kind;
import dev.netmoor.model.resource.Scope;
import dev.netmoor.model.resource.Subsystem;
import dev.netmoor.reconciler.cluster.ClusterUpdate;
import dev.netmoor.reconciler.docker.DockerUpdate;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** A running {@link World}, for the tests of other packages that call the loop. */
public final class FakeHost implements AutoCloseable {
    private final World world = new World();
    private Map<String, ClusterRecord> etcd = Map.of();
    private boolean granting;

    public FakeHost() {
        world.listeners.add(this::grant);
        world.start();
    }

    /** That of the latest daemon. */
    public Loop loop() {
        return world.loop;
    }

    /** Waits for work that another thread has begun. */
    public Report settled() {
        return world.loop.settled().block();
    }

    /** Starts another daemon on the same store, while dockerd does not answer. */
    public void restartWithoutDocker() {
        world.start(FakeDocker.away());
    }

    public void writePolicy(String afterVersion) {
        world.writePolicy(afterVersion);
    }

    /** Docker reports a running container with that endpoint. */
    public void run(String name, Endpoint endpoint) {
        world.docker.run(name, Map.of());
        world.loop.hear(new DockerUpdate(
                world.docker
                        .engine()
                        .withEach(container ->
                                container.name().equals(name) ? container.with(List.of(endpoint)) : container),
                List.of()));
    }

    public void remove(String name) {
        world.docker.remove(name);
        world.loop.hear(world.docker.list());
    }

    /** Whether etcd comes to hold all that the policies ask of it. Otherwise it answers, but takes nothing new. */
    public void etcdGrants(boolean all) {
        granting = all;
        world.loop.hear(new ClusterUpdate(etcd, List.of()));
    }

    public void fillTheDisk() {
        world.faults.fail(call -> call.verb() == Faults.Verb.SAVE);
    }

    public void refuseWritesTo(Subsystem subsystem) {
        world.faults.fail(call -> call.verb() == Faults.Verb.WRITE && call.subsystem() == subsystem);
    }

    public void endFaults() {
        world.faults.end();
    }

    /** What the kernel holds on the host. */
    public List<String> held(Kind kind) {
        return world.held(Scope.HOST, kind);
    }

    private void grant(Report report, Duration took) {
        Map<String, ClusterRecord> wanted = new HashMap<>(etcd);
        report.desired().clusterRecords().forEach(fact -> wanted.put(fact.key(), fact));
        if (granting && !wanted.equals(etcd)) {
            etcd = wanted;
            world.loop.hear(new ClusterUpdate(wanted, List.of()));
        }
    }

    @Override
    public void close() {
        world.stop();
    }
}

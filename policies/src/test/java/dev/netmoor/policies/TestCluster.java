package dev.netmoor.policies;

import dev.netmoor.model.cluster.ClusterRecord;
import dev.netmoor.model.cluster.ClusterState;
import dev.netmoor.policies.cluster.membership.EtcdDiff;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;

/** Hosts around a map that stands for etcd. Each acts on the view that it last took, however old. */
public final class TestCluster {
    public final Map<String, ClusterRecord> etcd = new TreeMap<>();
    public final List<TestHost> hosts = new ArrayList<>();

    public TestHost join(String node, String networks) {
        TestHost host = add(node, networks);
        settle();
        return host;
    }

    public TestHost add(String node, String networks) {
        TestHost host = new TestHost();
        host.address = "192.0.2." + (11 + hosts.size());
        host.cluster = ClusterState.NONE.knownBy("identity" + hosts.size(), "k".repeat(42) + hosts.size() + "=");
        define(host, node, networks);
        hosts.add(host);
        etcd.put("alive/" + node, new ClusterRecord.NodeAlive(node));
        return host;
    }

    public static void define(TestHost host, String node, String networks) {
        host.policy("cluster: {etcd: 'http://192.0.2.2:2379', node: " + node + "}\nnetworks: {" + networks + "}");
    }

    public void read(TestHost host) {
        host.cluster = host.cluster.with(true, etcd);
    }

    /** Returns how many of its swaps found the value that they expected. */
    public long write(TestHost host) {
        return EtcdDiff.forOwnRecords(
                        host.desired().clusterRecords(),
                        host.cluster,
                        host.inventory().policy().cluster().node())
                .stream()
                .filter(swap -> Objects.equals(etcd.get(swap.key()), swap.before()))
                .map(swap -> etcd.compute(swap.key(), (key, old) -> swap.after()) == null)
                .toList()
                .size();
    }

    /** Fails if the hosts keep writing. */
    public void settle() {
        for (int round = 0; round < 20; round++) {
            long writes = 0;
            for (TestHost host : hosts) {
                read(host);
                writes += write(host);
            }
            if (writes == 0) {
                return;
            }
        }
        throw new AssertionError("they do not settle on " + etcd);
    }
}

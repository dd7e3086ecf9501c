package dev.netmoor.reconciler.sync;

import dev.netmoor.model.settings.ClusterConfig;
import dev.netmoor.store.etcd.EtcdConnection;
import java.util.List;

/** Connects to one endpoint of etcd at a time, and keeps this node's lease from one connection to the next. */
final class EtcdEndpoints {
    /** Opens a connection like {@link Etcd#connect}. Tests replace it. */
    interface Connector {
        EtcdConnection connect(ClusterConfig.Etcd settings, String endpoint, long lease, Runnable listener);
    }

    private final Connector connector;
    private String endpoint = "";
    private String leaseHolder = "";
    private long lease;

    EtcdEndpoints(Connector connector) {
        this.connector = connector;
    }

    /** Tries the endpoint after the one that was tried last. Throws {@link EtcdException}. */
    EtcdConnection connectToNext(ClusterConfig settings, Runnable listener) {
        List<String> all = settings.etcd().endpoints();
        endpoint = all.get((all.indexOf(endpoint) + 1) % all.size());
        // The alive key of a former name must expire.
        String holder = settings.etcd().prefix() + " " + settings.node();
        EtcdConnection connection =
                connector.connect(settings.etcd(), endpoint, holder.equals(leaseHolder) ? lease : 0, listener);
        leaseHolder = holder;
        lease = connection.lease();
        return connection;
    }

    /** Returns whether a connection that was made with the earlier settings also suits the later ones. */
    boolean suits(ClusterConfig earlier, ClusterConfig later) {
        return earlier.node().equals(later.node())
                && later.etcd().endpoints().contains(endpoint)
                && earlier.etcd().at(endpoint).equals(later.etcd().at(endpoint));
    }
}

package dev.netmoor.reconciler.cluster;

import com.google.common.collect.Maps;
import dev.netmoor.model.net.IpAddress;
import dev.netmoor.store.etcd.EtcdAdmin;
import dev.netmoor.store.etcd.EtcdException;
import java.security.PublicKey;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.UUID;

/** Makes this host the only server of a new etcd, for a new cluster or for one from a backup. */
record Founding(ClusterFiles files, EtcdProcess process) {
    private static final Duration TIME_TO_START = Duration.ofSeconds(20);

    /** The enrollment is written last, so that a failure or a crash leaves a host that is in no cluster. */
    void run(String node, IpAddress address, Authority authority, Map<String, String> keys) {
        PublicKey key = files.nodeKeysOrNew().getPublic();
        Enrollment enrollment = new Enrollment(
                Enrollment.VERSION,
                node,
                address,
                List.of(address),
                new Enrollment.FirstStart(
                        node + "=" + ServerPorts.url(address, ServerPorts.ETCD_PEERS),
                        UUID.randomUUID().toString()));
        try {
            files.write(ClusterFiles.AUTHORITY, Pem.of(authority.certificate()));
            files.write(ClusterFiles.AUTHORITY_KEY, Pem.of(authority.keys()));
            files.write(ClusterFiles.SERVER_CERTIFICATE, Pem.of(authority.forServer(address, key)));
            process.startOnLoopback(enrollment);
            awaitEtcd();
            try (EtcdAdmin etcd = files.connectAsRoot()) {
                etcd.enableAuthentication();
                keys.forEach((name, value) -> etcd.write(Map.of(), Map.of(name, value)));
                Members members = new Members(etcd);
                Members.Member self = members.named(node)
                        .filter(earlier -> earlier.has(key))
                        .orElseGet(() -> Members.Member.first(key, address));
                Maps.filterKeys(members.all(), name -> !name.equals(node))
                        .forEach((name, member) -> members.put(name, member.serving(null)));
                members.put(node, self.serving(address));
                files.write(ClusterFiles.CERTIFICATE, Pem.of(authority.forNode(self.user(), key)));
            }
            process.stop();
            files.write(enrollment);
        } catch (RuntimeException failure) {
            process.stop();
            files.deleteAllButKey();
            throw failure;
        }
    }

    private void awaitEtcd() {
        Retries.until(TIME_TO_START, () -> answers() || !process.isRunning());
        if (!answers()) {
            throw process.failure("etcd did not start");
        }
    }

    private boolean answers() {
        try (EtcdAdmin etcd = files.connectAsRoot()) {
            return etcd.valueOf(ClusterFiles.PREFIX).isEmpty();
        } catch (EtcdException starting) {
            return false;
        }
    }
}

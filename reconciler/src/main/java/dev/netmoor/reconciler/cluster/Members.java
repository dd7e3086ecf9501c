package dev.netmoor.reconciler.cluster;

import com.fasterxml.jackson.annotation.JsonProperty;
import dev.netmoor.model.net.IpAddress;
import dev.netmoor.reconciler.api.Json;
import dev.netmoor.store.etcd.EtcdAdmin;
import dev.netmoor.store.etcd.EtcdMember;
import java.security.PublicKey;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/** The hosts that have been admitted to the cluster. No node's user may read or write these keys. */
record Members(EtcdAdmin etcd) {
    static final String ADMINISTRATION = ClusterFiles.PREFIX + "-administration/v1/";
    static final String KEYS = ADMINISTRATION + "members/";

    /**
     * One host.
     *
     * @param user its user in etcd. A later host with the same name gets another, so that no old certificate works again
     * @param serverAddress null unless it runs a member of etcd
     */
    record Member(
            @JsonProperty("user") String user,
            @JsonProperty("publicKey") String publicKey,
            @JsonProperty("serverAddress") @Nullable IpAddress serverAddress) {
        static Member first(PublicKey key, @Nullable IpAddress serverAddress) {
            return new Member("node-" + UUID.randomUUID(), Pem.of(key), serverAddress);
        }

        boolean has(PublicKey key) {
            return publicKey.equals(Pem.of(key));
        }

        Member serving(@Nullable IpAddress address) {
            return new Member(user, publicKey, address);
        }
    }

    Optional<Member> named(String node) {
        return etcd.valueOf(KEYS + node).flatMap(value -> Documents.read(value, Member.class));
    }

    Map<String, Member> all() {
        Map<String, Member> all = new TreeMap<>();
        etcd.read(KEYS)
                .forEach((key, value) -> Documents.read(value, Member.class)
                        .ifPresent(member -> all.put(key.substring(KEYS.length()), member)));
        return all;
    }

    /** Records the member, and gives it its user. */
    void put(String node, Member member) {
        etcd.write(Map.of(), Map.of(KEYS + node, Json.line(member)));
        etcd.addNodeUser(member.user());
    }

    /** Returns the addresses of the servers whose member of etcd has a vote. */
    List<IpAddress> servers() {
        return serversAmong(etcd.members());
    }

    static List<IpAddress> serversAmong(List<EtcdMember> members) {
        return members.stream()
                .filter(member -> !member.isLearner())
                .map(member -> ServerPorts.addressIn(member.peerUrl()))
                .sorted()
                .toList();
    }

    Optional<EtcdMember> etcdMemberAt(@Nullable IpAddress address) {
        return etcd.members().stream()
                .filter(member -> ServerPorts.addressIn(member.peerUrl()).equals(address))
                .findFirst();
    }
}

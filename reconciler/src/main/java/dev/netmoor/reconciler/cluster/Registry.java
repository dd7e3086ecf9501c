package dev.netmoor.reconciler.cluster;

import com.google.common.collect.Maps;
import dev.netmoor.model.cluster.ClusterRecord;
import dev.netmoor.model.net.IpAddress;
import dev.netmoor.model.text.BadInputException;
import dev.netmoor.model.text.Text;
import dev.netmoor.policies.parse.setting.Names;
import dev.netmoor.reconciler.api.Json;
import dev.netmoor.reconciler.sync.EtcdSyncer;
import dev.netmoor.store.etcd.EtcdAdmin;
import dev.netmoor.store.etcd.EtcdException;
import dev.netmoor.store.etcd.EtcdMember;
import java.security.PublicKey;
import java.util.Collection;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * What a server does for the other nodes. Each step can be repeated, so a request that was cut short can be sent again. A
 * refusal is a {@link BadInputException} or a {@link MembershipApi.RefusalException}.
 */
record Registry(ClusterFiles files, IpAddress ownAddress) {
    private static final Logger LOG = LoggerFactory.getLogger(Registry.class);

    MembershipApi.Admission join(MembershipApi.Join request) {
        String node = Names.hostName(request.node());
        PublicKey key = Pem.publicKey(request.publicKey())
                .orElseThrow(() -> new BadInputException(
                        "the host's key cannot be read", "use the same version of netmoor as the servers"));
        IpAddress address = request.serverAddress();
        try (EtcdAdmin etcd = files.connectAsRoot()) {
            Members members = new Members(etcd);
            Members.Member member = admit(request, node, key, etcd);
            etcd.addNodeUser(member.user());
            Authority authority = files.authority();
            String initialCluster = address == null ? null : addLearner(node, address, members);
            LOG.info("the node {} has joined{}", node, address == null ? "" : " as a server");
            return new MembershipApi.Admission(
                    Pem.of(authority.certificate()),
                    Pem.of(authority.forNode(member.user(), key)),
                    members.servers(),
                    address == null ? null : Pem.of(authority.keys()),
                    initialCluster);
        }
    }

    /** Uses the token and takes the name in one transaction. */
    private static Members.Member admit(MembershipApi.Join request, String node, PublicKey key, EtcdAdmin etcd) {
        Members members = new Members(etcd);
        IpAddress address = request.serverAddress();
        while (true) {
            Optional<Members.Member> known = members.named(node);
            boolean isSameHost = known.filter(earlier -> earlier.has(key)).isPresent();
            Tokens.Use use = new Tokens(etcd).use(request.secret(), node, isSameHost);
            if (known.isPresent() && !isSameHost) {
                throw new BadInputException(
                        "another host is the node " + node,
                        "choose another name with --node; or, if that host is gone, run netmoor remove-node " + node
                                + " on a node");
            }
            members.all().forEach((name, other) -> {
                if (address != null && address.equals(other.serverAddress()) && !name.equals(node)) {
                    throw new BadInputException(
                            "the node " + name + " is the server at " + address,
                            "if that host is gone, run netmoor remove-node " + name + " on a node");
                }
            });
            known.map(Members.Member::serverAddress)
                    .filter(earlier -> !earlier.equals(address))
                    .flatMap(members::etcdMemberAt)
                    .filter(EtcdMember::isLearner)
                    .ifPresent(etcd::remove);
            Members.Member member =
                    known.map(earlier -> earlier.serving(address)).orElseGet(() -> Members.Member.first(key, address));
            if (etcd.write(
                    Map.of(
                            use.key(),
                            use.earlier(),
                            Members.KEYS + node,
                            known.map(Json::line).orElse("")),
                    Map.of(use.key(), use.value(), Members.KEYS + node, Json.line(member)))) {
                return member;
            }
        }
    }

    /** A learner has no vote, so one that never starts cannot cost etcd its majority. */
    private static String addLearner(String node, IpAddress address, Members members) {
        String peerUrl = ServerPorts.url(address, ServerPorts.ETCD_PEERS);
        if (members.etcdMemberAt(address).isEmpty()) {
            try {
                members.etcd().addLearner(peerUrl);
            } catch (EtcdException refusal) {
                throw new MembershipApi.RefusalException(
                        MembershipApi.UNAVAILABLE,
                        refusal.detail().cause(),
                        "etcd takes one new member at a time, and only while all others are up; remove a dead server with netmoor remove-node");
            }
        }
        return members.etcd().members().stream()
                .map(member -> (member.peerUrl().equals(peerUrl) ? node : member.name()) + "=" + member.peerUrl())
                .collect(Collectors.joining(","));
    }

    MembershipApi.Done renew(MembershipApi.About request, PublicKey key) {
        try (EtcdAdmin etcd = files.connectAsRoot()) {
            Members.Member caller = callerOf(request, key, new Members(etcd));
            return new MembershipApi.Done(Pem.of(files.authority().forNode(caller.user(), key)));
        }
    }

    /** The member's record goes last, because a repeated request needs it. */
    MembershipApi.Done remove(MembershipApi.About request, PublicKey key) {
        String node = request.subject();
        try (EtcdAdmin etcd = files.connectAsRoot()) {
            Members members = new Members(etcd);
            callerOf(request, key, members);
            Optional<Members.Member> member = members.named(node);
            Collection<ClusterRecord> records = keysOf(node, etcd).values();
            if (member.isEmpty() && records.isEmpty()) {
                throw EtcdSyncer.noSuchNode(node);
            }
            if (!node.equals(request.caller()) && records.contains(new ClusterRecord.NodeAlive(node))) {
                throw EtcdSyncer.isAlive(node);
            }
            IpAddress address = member.map(Members.Member::serverAddress).orElse(null);
            if (ownAddress.equals(address)) {
                throw new MembershipApi.RefusalException(
                        MembershipApi.UNAVAILABLE, "a server cannot remove itself", "check that another server is up");
            }
            members.etcdMemberAt(address).ifPresent(etcd::remove);
            member.ifPresent(known -> etcd.removeUser(known.user()));
            keysOf(node, etcd).keySet().forEach(etcd::delete);
            etcd.delete(Members.KEYS + node);
            LOG.info("the node {} is removed", Text.printable(node));
            return new MembershipApi.Done("");
        }
    }

    private static Map<String, ClusterRecord> keysOf(String node, EtcdAdmin etcd) {
        return Maps.filterValues(
                etcd.records(), record -> !node.isEmpty() && record.node().equals(node));
    }

    private static Members.Member callerOf(MembershipApi.About request, PublicKey key, Members members) {
        return members.named(request.caller())
                .filter(member -> member.has(key))
                .orElseThrow(() -> new MembershipApi.RefusalException(
                        MembershipApi.NOT_A_MEMBER,
                        "this host has been removed from the cluster",
                        "run netmoor cluster leave, and join again"));
    }
}

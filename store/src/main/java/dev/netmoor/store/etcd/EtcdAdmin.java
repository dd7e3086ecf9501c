package dev.netmoor.store.etcd;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.netmoor.model.cluster.ClusterRecord;
import dev.netmoor.model.settings.ClusterConfig;
import io.etcd.jetcd.Auth;
import io.etcd.jetcd.ByteSequence;
import io.etcd.jetcd.Client;
import io.etcd.jetcd.auth.Permission;
import io.etcd.jetcd.op.Cmp;
import io.etcd.jetcd.op.CmpTarget;
import io.etcd.jetcd.op.Op;
import io.etcd.jetcd.options.GetOption;
import io.etcd.jetcd.options.PutOption;
import java.net.URI;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;

/** A connection as etcd's user root, for the members, the users and any key. Each method throws {@link EtcdException}. */
public final class EtcdAdmin implements AutoCloseable {
    private static final String ROOT = "root";
    private static final String NODES = "node";

    private final Client client;
    private final Replies replies;
    private final String prefix;

    public EtcdAdmin(ClusterConfig.Etcd settings) {
        String endpoint = settings.endpoints().get(0);
        this.client = Clients.of(settings, endpoint);
        this.replies = new Replies(endpoint);
        this.prefix = settings.prefix();
    }

    /** Makes etcd take a client for the user that its certificate names, and confines nodes to the cluster's prefix. */
    public void enableAuthentication() {
        Auth auth = client.getAuthClient();
        ignoring("already exists", auth.roleAdd(bytes(ROOT)));
        ignoring("already exists", auth.roleAdd(bytes(NODES)));
        replies.await(auth.roleGrantPermission(
                bytes(NODES), bytes(prefix + "/"), bytes(prefix + "0"), Permission.Type.READWRITE));
        addUser(ROOT, ROOT);
        replies.await(auth.authEnable());
    }

    public void addNodeUser(String user) {
        addUser(user, NODES);
    }

    /** Nobody learns the password, so only a certificate leads to the user. */
    private void addUser(String user, String role) {
        ignoring(
                "already exists",
                client.getAuthClient()
                        .userAdd(bytes(user), bytes(UUID.randomUUID().toString())));
        replies.await(client.getAuthClient().userGrantRole(bytes(user), bytes(role)));
    }

    public void removeUser(String user) {
        ignoring("not found", client.getAuthClient().userDelete(bytes(user)));
    }

    public List<EtcdMember> members() {
        return EtcdMember.allIn(
                replies.await(client.getClusterClient().listMember()).getMembers());
    }

    public void addLearner(String peerUrl) {
        replies.await(client.getClusterClient().addMember(List.of(URI.create(peerUrl)), true));
    }

    /** Only the leader can do this, and only once the learner has caught up. */
    public void promote(EtcdMember learner) {
        replies.await(client.getClusterClient().promoteMember(learner.id()));
    }

    public void remove(EtcdMember member) {
        ignoring("not found", client.getClusterClient().removeMember(member.id()));
    }

    /** Returns the keys that start with this text, as they were at one moment. */
    public SortedMap<String, String> read(String start) {
        SortedMap<String, String> values = new TreeMap<>();
        replies.await(client.getKVClient()
                        .get(bytes(start), GetOption.builder().isPrefix(true).build()))
                .getKvs()
                .forEach(entry -> values.put(
                        entry.getKey().toString(UTF_8), entry.getValue().toString(UTF_8)));
        return values;
    }

    public Optional<String> valueOf(String key) {
        return replies.await(client.getKVClient().get(bytes(key))).getKvs().stream()
                .findFirst()
                .map(entry -> entry.getValue().toString(UTF_8));
    }

    /** Writes the values in one transaction if each expected key has its value, where an empty one means that it is absent. */
    public boolean write(Map<String, String> expected, Map<String, String> values) {
        Cmp[] conditions = expected.entrySet().stream()
                .map(entry -> new Cmp(
                        bytes(entry.getKey()),
                        Cmp.Op.EQUAL,
                        entry.getValue().isEmpty()
                                ? CmpTarget.modRevision(0)
                                : CmpTarget.value(bytes(entry.getValue()))))
                .toArray(Cmp[]::new);
        Op[] writes = values.entrySet().stream()
                .map(entry -> Op.put(bytes(entry.getKey()), bytes(entry.getValue()), PutOption.DEFAULT))
                .toArray(Op[]::new);
        return replies.await(
                        client.getKVClient().txn().If(conditions).Then(writes).commit())
                .isSucceeded();
    }

    public void delete(String key) {
        replies.await(client.getKVClient().delete(bytes(key)));
    }

    /** Returns the readable records of the cluster, by their whole keys. */
    public Map<String, ClusterRecord> records() {
        String start = prefix + ClusterRecordCodec.LAYOUT;
        Map<String, ClusterRecord> records = new TreeMap<>();
        read(start)
                .forEach((key, value) -> ClusterRecordCodec.decode(key.substring(start.length()), value.getBytes(UTF_8))
                        .ifPresent(found -> records.put(key, found)));
        return records;
    }

    private void ignoring(String refusal, CompletableFuture<?> reply) {
        try {
            replies.await(reply);
        } catch (EtcdException failure) {
            if (!failure.says(refusal)) {
                throw failure;
            }
        }
    }

    private static ByteSequence bytes(String text) {
        return ByteSequence.from(text, UTF_8);
    }

    @Override
    public void close() {
        client.close();
    }
}

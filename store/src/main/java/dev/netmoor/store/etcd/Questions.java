package dev.netmoor.store.etcd;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.common.util.concurrent.Uninterruptibles;
import io.etcd.jetcd.ByteSequence;
import io.etcd.jetcd.Client;
import io.etcd.jetcd.KV;
import io.etcd.jetcd.KeyValue;
import io.etcd.jetcd.Watch;
import io.etcd.jetcd.op.Cmp;
import io.etcd.jetcd.op.CmpTarget;
import io.etcd.jetcd.op.Op;
import io.etcd.jetcd.options.PutOption;
import io.etcd.jetcd.options.WatchOption;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;

/**
 * Carries a question from one node to another through etcd, which every node can reach. The keys lie outside the layout of
 * the records, and expire with the asker's lease.
 */
record Questions(Client client, Replies replies, String prefix) {
    private static final Duration PATIENCE = Duration.ofSeconds(15);
    private static final Duration PAUSE = Duration.ofMillis(50);

    Optional<String> ask(String node, String question, long lease) {
        String id = node + "/" + UUID.randomUUID();
        KV keys = client.getKVClient();
        replies.await(keys.put(
                bytes(prefix + "/questions/" + id),
                bytes(question),
                PutOption.builder().withLeaseId(lease).build()));
        try {
            long deadline = System.nanoTime() + PATIENCE.toNanos();
            List<KeyValue> found;
            do {
                Uninterruptibles.sleepUninterruptibly(PAUSE);
                found = replies.await(keys.get(bytes(prefix + "/answers/" + id)))
                        .getKvs();
            } while (found.isEmpty() && System.nanoTime() - deadline < 0);
            return found.stream().findFirst().map(answer -> answer.getValue().toString(UTF_8));
        } finally {
            replies.await(keys.delete(bytes(prefix + "/questions/" + id)));
            replies.await(keys.delete(bytes(prefix + "/answers/" + id)));
        }
    }

    /** A failure only leaves a question unanswered, which the asker reports. */
    void answer(String node, Function<String, CompletableFuture<String>> answerer) {
        client.getWatchClient()
                .watch(
                        bytes(prefix + "/questions/" + node + "/"),
                        WatchOption.builder().isPrefix(true).withNoDelete(true).build(),
                        Watch.listener(
                                changes -> changes.getEvents().forEach(event -> answer(event.getKeyValue(), answerer)),
                                failure -> {}));
    }

    @SuppressWarnings("FutureReturnValueIgnored")
    private void answer(KeyValue question, Function<String, CompletableFuture<String>> answerer) {
        ByteSequence key = bytes(prefix + "/questions/");
        String id = question.getKey().substring(key.size()).toString(UTF_8);
        answerer.apply(question.getValue().toString(UTF_8))
                .thenCompose(answer -> client.getKVClient()
                        .txn()
                        .If(new Cmp(question.getKey(), Cmp.Op.GREATER, CmpTarget.modRevision(0)))
                        .Then(Op.put(
                                bytes(prefix + "/answers/" + id),
                                bytes(answer),
                                PutOption.builder()
                                        .withLeaseId(question.getLease())
                                        .build()))
                        .commit());
    }

    private static ByteSequence bytes(String text) {
        return ByteSequence.from(text, UTF_8);
    }
}

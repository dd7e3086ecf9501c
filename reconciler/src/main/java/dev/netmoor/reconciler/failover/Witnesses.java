package dev.netmoor.reconciler.failover;

import com.google.common.collect.Sets;
import com.google.common.net.InetAddresses;
import dev.netmoor.model.net.IpAddress;
import dev.netmoor.reconciler.sync.Liveness;
import java.io.IOException;
import java.net.DatagramPacket;
import java.net.DatagramSocket;
import java.net.InetSocketAddress;
import java.net.SocketAddress;
import java.net.SocketException;
import java.nio.ByteBuffer;
import java.security.SecureRandom;
import java.time.Duration;
import java.time.Instant;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;

/**
 * Asks the other nodes directly whether they have lost etcd too, and answers that question. A node that has lost etcd cannot
 * tell otherwise whether etcd is down, so that nothing moves, or whether it is cut off, so that its floating IPs will.
 */
final class Witnesses implements AutoCloseable {
    static final int PORT = 9417;

    private static final Duration ROUND = Duration.ofSeconds(1);
    private static final int MESSAGE_BYTES = 1 + Long.BYTES;

    /** A datagram is one of these bytes, followed by the random number of the question. */
    private static final byte QUESTION = 'Q';

    /** The answerer has no etcd. When it connects again, it will count the asker as alive for a lease period. */
    private static final byte VOUCHES = 'V';

    private static final byte HAS_ETCD = 'E';
    private static final byte COUNTS_AS_SILENT = 'S';

    private final Liveness liveness;
    private final DatagramSocket socket;
    private final SecureRandom random = new SecureRandom();
    private final Set<String> everAnswered = ConcurrentHashMap.newKeySet();
    private volatile FloatingIpView view;

    Witnesses(Liveness liveness, FloatingIpView view) throws SocketException {
        this.liveness = liveness;
        this.view = view;
        this.socket = new DatagramSocket(PORT);
        Thread thread = new Thread(this::run, "witnesses");
        thread.setDaemon(true);
        thread.start();
    }

    void follow(FloatingIpView latest) {
        view = latest;
    }

    boolean hasAnswered(String node) {
        return everAnswered.contains(node);
    }

    private void run() {
        while (!socket.isClosed()) {
            runRound();
        }
    }

    /** A node that has never answered may be behind a firewall, so it must vouch only if it stands by. */
    private void runRound() {
        FloatingIpView now = view;
        Instant asked = liveness.now();
        long number = random.nextLong();
        boolean isInDoubt = now.holdsAny() && liveness.hasLostEtcd();
        Set<String> awaited = new HashSet<>(now.rivals());
        awaited.addAll(Sets.intersection(now.alive(), everAnswered));
        if (now.holdsAny()) {
            now.nodes().forEach((address, node) -> {
                if (isInDoubt || (now.alive().contains(node) && !hasAnswered(node))) {
                    send(QUESTION, number, new InetSocketAddress(InetAddresses.forString(address.toString()), PORT));
                }
            });
        }
        Map<String, Byte> answers = listen(number, asked.plus(ROUND));
        if (isInDoubt && liveness.hasLostEtcd()) {
            awaited.addAll(answers.keySet());
            if (answers.containsValue(COUNTS_AS_SILENT)) {
                liveness.onCountedAsSilent();
            } else if (awaited.stream().allMatch(node -> Objects.equals(answers.get(node), VOUCHES))) {
                liveness.onVouchedFor(asked);
            }
        }
    }

    private Map<String, Byte> listen(long number, Instant until) {
        Map<String, Byte> answers = new HashMap<>();
        while (!socket.isClosed() && liveness.now().isBefore(until)) {
            receive(until).ifPresent(packet -> {
                String node = view.nodes().get(IpAddress.of(packet.getAddress().getAddress()));
                ByteBuffer message = ByteBuffer.wrap(packet.getData());
                if (node != null && message.get(0) == QUESTION) {
                    send(answerFor(node), message.getLong(1), packet.getSocketAddress());
                } else if (node != null && message.getLong(1) == number) {
                    everAnswered.add(node);
                    answers.put(node, message.get(0));
                }
            });
        }
        return answers;
    }

    private byte answerFor(String node) {
        if (!view.alive().contains(node)) {
            return COUNTS_AS_SILENT;
        }
        return liveness.hasLostEtcd() ? VOUCHES : HAS_ETCD;
    }

    private Optional<DatagramPacket> receive(Instant until) {
        DatagramPacket packet = new DatagramPacket(new byte[MESSAGE_BYTES], MESSAGE_BYTES);
        try {
            socket.setSoTimeout(
                    (int) Math.max(1, Duration.between(liveness.now(), until).toMillis()));
            socket.receive(packet);
            return Optional.of(packet).filter(whole -> whole.getLength() == MESSAGE_BYTES);
        } catch (IOException timedOutOrClosed) {
            return Optional.empty();
        }
    }

    private void send(byte type, long number, SocketAddress to) {
        byte[] message =
                ByteBuffer.allocate(MESSAGE_BYTES).put(type).putLong(number).array();
        try {
            socket.send(new DatagramPacket(message, message.length, to));
        } catch (IOException unreachable) {
            // The missing answer says as much.
        }
    }

    @Override
    public void close() {
        socket.close();
    }
}

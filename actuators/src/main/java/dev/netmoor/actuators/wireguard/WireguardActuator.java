package dev.netmoor.actuators.wireguard;

import com.google.common.collect.ImmutableSet;
import dev.netmoor.actuators.api.Actuator;
import dev.netmoor.actuators.api.IndependentApply;
import dev.netmoor.actuators.error.ActuatorException;
import dev.netmoor.actuators.linux.Errno;
import dev.netmoor.actuators.linux.ErrnoException;
import dev.netmoor.actuators.linux.Syscalls;
import dev.netmoor.actuators.netlink.Attributes;
import dev.netmoor.actuators.netlink.Message;
import dev.netmoor.actuators.netlink.NetlinkSocket;
import dev.netmoor.actuators.watch.DriftListener;
import dev.netmoor.actuators.watch.LastSeenState;
import dev.netmoor.actuators.watch.Watch;
import dev.netmoor.model.net.Cidr;
import dev.netmoor.model.net.Family;
import dev.netmoor.model.net.IpAddress;
import dev.netmoor.model.plan.Change;
import dev.netmoor.model.plan.Failure;
import dev.netmoor.model.plan.Observed;
import dev.netmoor.model.resource.Resource;
import dev.netmoor.model.resource.cluster.WireguardKey;
import dev.netmoor.model.resource.cluster.WireguardPeer;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Base64;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Manages the keys and peers of netmoor's WireGuard devices. The kernel announces no change to them, so they are polled. */
public final class WireguardActuator implements Actuator {
    private static final int CONTROLLER = 0x10;
    private static final int GET_FAMILY = 3;
    private static final int FAMILY_ID = 1;
    private static final int FAMILY_NAME = 2;
    private static final int HEADER = 4;
    private static final int GET_DEVICE = 0;
    private static final int SET_DEVICE = 1;

    private static final int DEVICE_NAME = 2;
    private static final int DEVICE_PRIVATE_KEY = 3;
    private static final int DEVICE_PUBLIC_KEY = 4;
    private static final int DEVICE_PORT = 6;
    private static final int DEVICE_PEERS = 8;

    private static final int PEER_KEY = 1;
    private static final int PEER_FLAGS = 3;
    private static final int PEER_ENDPOINT = 4;
    private static final int PEER_KEEPALIVE = 5;
    private static final int PEER_HANDSHAKE = 6;
    private static final int PEER_BLOCKS = 9;
    private static final int REMOVE_ME = 1;
    private static final int REPLACE_BLOCKS = 2;

    private static final int BLOCK_FAMILY = 1;
    private static final int BLOCK_ADDRESS = 2;
    private static final int BLOCK_LENGTH = 3;
    private static final short AF_INET = 2;
    private static final short AF_INET6 = 10;
    private static final int SOCKADDR_IN = 16;

    /** This keeps the mapping in a NAT open, and makes peers shake hands while there is no traffic. */
    private static final int KEEPALIVE_SECONDS = 25;

    /** WireGuard uses the keys of one handshake for at most 180 s. The next packet then starts another. */
    private static final Duration HANDSHAKE_LIFETIME = Duration.ofSeconds(180 + KEEPALIVE_SECONDS + 15);

    private final @Nullable DriftListener driftListener;
    private volatile List<String> polledDevices = List.of();
    private final LastSeenState<Set<Resource>> lastSeen = new LastSeenState<>(this::readPolledDevices);
    private Watch poll = Watch.NONE;
    private final Keyring keyStore;
    private final Supplier<List<String>> devices;

    /**
     * Creates the actuator for the calling thread's namespace.
     *
     * @param devices returns the names of netmoor's WireGuard devices
     */
    public WireguardActuator(Keyring keyStore, Supplier<List<String>> devices, @Nullable DriftListener driftListener) {
        this.driftListener = driftListener;
        this.keyStore = keyStore;
        this.devices = devices;
    }

    @Override
    public Observed observe() {
        return new Observed(List.copyOf(readAndWatch(devices.get())), List.of());
    }

    private Set<Resource> readAndWatch(List<String> present) {
        if (driftListener != null && present.isEmpty() != polledDevices.isEmpty()) {
            poll.close();
            poll = present.isEmpty()
                    ? Watch.NONE
                    : driftListener.watcher().everySecond(driftListener.whenDrifted(lastSeen));
        }
        polledDevices = present;
        return lastSeen.read();
    }

    private Set<Resource> readPolledDevices() {
        return polledDevices.stream().flatMap(device -> read(device).stream()).collect(ImmutableSet.toImmutableSet());
    }

    @Override
    public void close() {
        poll.close();
    }

    private List<Resource> read(String device) {
        List<Attributes> parts;
        try (NetlinkSocket socket = NetlinkSocket.open(NetlinkSocket.GENERIC)) {
            parts = socket.dump(
                    request(socket, GET_DEVICE, Attributes.builder().string(DEVICE_NAME, device)),
                    part -> Optional.of(part.attributes(HEADER)));
        }
        List<Resource> found = new ArrayList<>();
        parts.forEach(part -> part.bytes(DEVICE_PUBLIC_KEY)
                .ifPresent(key -> found.add(new WireguardKey(
                        device, text(key), part.u16(DEVICE_PORT).orElse(0)))));
        // A peer that does not fit into one message continues in the next.
        parts.stream()
                .flatMap(part -> part.nested(DEVICE_PEERS).items().stream())
                .collect(Collectors.groupingBy(peer -> text(peer.bytes(PEER_KEY).orElseThrow())))
                .forEach((key, pieces) -> {
                    byte[] endpoint = pieces.get(0)
                            .bytes(PEER_ENDPOINT)
                            .filter(address -> address.length == SOCKADDR_IN)
                            .orElse(new byte[SOCKADDR_IN]);
                    boolean keptAlive = pieces.get(0).u16(PEER_KEEPALIVE).orElse(0) == KEEPALIVE_SECONDS;
                    found.add(new WireguardPeer(
                            device,
                            key,
                            IpAddress.of(Arrays.copyOfRange(endpoint, 4, 8)),
                            // A peer without the keepalive must differ from every desired one.
                            keptAlive
                                    ? Short.toUnsignedInt(
                                            ByteBuffer.wrap(endpoint).getShort(2))
                                    : 0,
                            pieces.stream()
                                    .flatMap(piece -> piece.nested(PEER_BLOCKS).items().stream())
                                    .map(block -> new Cidr(
                                            IpAddress.of(
                                                    block.bytes(BLOCK_ADDRESS).orElseThrow()),
                                            block.u8(BLOCK_LENGTH).orElse(0)))
                                    .toList(),
                            keptAlive && hasRecentHandshake(pieces.get(0))));
                });
        return found;
    }

    private static boolean hasRecentHandshake(Attributes peer) {
        return peer.bytes(PEER_HANDSHAKE)
                .map(time -> Instant.ofEpochSecond(
                        ByteBuffer.wrap(time).order(ByteOrder.nativeOrder()).getLong()))
                .filter(last -> last.plus(HANDSHAKE_LIFETIME).isAfter(Instant.now()))
                .isPresent();
    }

    @Override
    public List<Failure> apply(List<Change> changes) {
        List<String> present = devices.get();
        if (!present.equals(polledDevices)) {
            readAndWatch(present); // This pass has made the device.
        }
        try (NetlinkSocket socket = NetlinkSocket.open(NetlinkSocket.GENERIC)) {
            return IndependentApply.apply(changes, change -> {
                boolean desired = change.after() != null;
                String device = change.resource() instanceof WireguardKey key
                        ? key.device()
                        : ((WireguardPeer) change.resource()).device();
                Attributes.Builder settings = Attributes.builder().string(DEVICE_NAME, device);
                if (change.resource() instanceof WireguardKey key) {
                    settings.bytes(
                                    DEVICE_PRIVATE_KEY,
                                    desired ? keyStore.privateKeyFor(key.publicKey()) : new byte[Keyring.KEY_BYTES])
                            .u16(DEVICE_PORT, key.port());
                } else {
                    settings.nested(
                            DEVICE_PEERS,
                            Attributes.builder()
                                    .nested(0, encode((WireguardPeer) change.resource(), desired))
                                    .build());
                }
                if (desired || present.contains(device)) {
                    lastSeen.write(
                            () -> socket.request(request(socket, SET_DEVICE, settings)), known -> after(change, known));
                }
            });
        }
    }

    private static Set<Resource> after(Change change, Set<Resource> known) {
        Set<Resource> changed = new HashSet<>(known);
        changed.remove(change.before());
        Optional.ofNullable(change.after()).ifPresent(changed::add);
        return changed;
    }

    private static Attributes encode(WireguardPeer peer, boolean desired) {
        Attributes.Builder attributes = Attributes.builder()
                .bytes(PEER_KEY, Base64.getDecoder().decode(peer.publicKey()))
                .u32(PEER_FLAGS, desired ? REPLACE_BLOCKS : REMOVE_ME);
        Attributes.Builder blocks = Attributes.builder();
        peer.blocks()
                .forEach(block -> blocks.nested(
                        0,
                        Attributes.builder()
                                .u16(BLOCK_FAMILY, block.family() == Family.IPV4 ? AF_INET : AF_INET6)
                                .address(BLOCK_ADDRESS, block.network())
                                .u8(BLOCK_LENGTH, block.length())
                                .build()));
        byte[] endpoint = Syscalls.struct(SOCKADDR_IN)
                .putShort(AF_INET)
                .order(ByteOrder.BIG_ENDIAN)
                .putShort((short) peer.port())
                .put(peer.host().bytes())
                .array();
        if (desired && !peer.connected()) {
            attributes.bytes(PEER_ENDPOINT, endpoint);
        }
        return (desired
                        ? attributes.u16(PEER_KEEPALIVE, KEEPALIVE_SECONDS).nested(PEER_BLOCKS, blocks.build())
                        : attributes)
                .build();
    }

    private static Message request(NetlinkSocket socket, int command, Attributes.Builder attributes) {
        try {
            int family = socket.request(Message.of(
                            CONTROLLER,
                            0,
                            header(GET_FAMILY),
                            Attributes.builder()
                                    .string(FAMILY_NAME, "wireguard")
                                    .build()))
                    .get(0)
                    .attributes(HEADER)
                    .u16(FAMILY_ID)
                    .orElseThrow();
            return Message.of(family, 0, header(command), attributes.build());
        } catch (ErrnoException refusal) {
            throw refusal.is(Errno.ENOENT)
                    ? new ActuatorException(
                            "this kernel has no wireguard devices",
                            "install the kernel module for them, or use another kind of network",
                            refusal)
                    : refusal;
        }
    }

    private static byte[] header(int command) {
        return new byte[] {(byte) command, 1, 0, 0};
    }

    private static String text(byte[] key) {
        return Base64.getEncoder().encodeToString(key);
    }
}

package dev.netmoor.actuators.rtnetlink;

import dev.netmoor.actuators.error.ActuatorException;
import dev.netmoor.actuators.linux.Errno;
import dev.netmoor.actuators.linux.ErrnoException;
import dev.netmoor.actuators.linux.PinnedProcess;
import dev.netmoor.actuators.netlink.Attributes;
import dev.netmoor.actuators.netlink.Message;
import dev.netmoor.actuators.netlink.NetlinkSocket;
import dev.netmoor.model.host.BridgePort;
import dev.netmoor.model.resource.Sandbox;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;

/** Finds the container at the other end of each bridge port by the peer's namespace, which it cannot forge. */
final class BridgePorts {
    private static final int RTM_GETNSID = 90;
    private static final int NETNSA_NSID = 1;
    private static final int NETNSA_PID = 2;
    private static final int HEADER = 1;
    private static final int IFLA_LINK_NETNSID = 37;

    private record End(LinkEntry link, Optional<Integer> peerNamespace) {
        static Optional<End> decode(Message message) {
            return LinkEntry.decode(message)
                    .map(link ->
                            new End(link, message.attributes(LinkEntry.HEADER).u32(IFLA_LINK_NETNSID)));
        }
    }

    private final NetlinkSocket socket;

    /** Caches namespace IDs, which do not change while the namespace exists. */
    private final Map<Sandbox, Integer> namespaces = new HashMap<>();

    BridgePorts(NetlinkSocket socket) {
        this.socket = socket;
    }

    List<BridgePort> of(Collection<Sandbox> running) {
        // This dump also makes the kernel assign IDs to the peer namespaces that it mentions.
        List<End> ends = socket.dump(LinkEntry.query(0), End::decode);
        namespaces.keySet().retainAll(Set.copyOf(running));
        running.stream()
                .filter(sandbox -> sandbox.ownNetwork() && !namespaces.containsKey(sandbox))
                .forEach(sandbox -> namespaceOf(sandbox).ifPresent(number -> namespaces.put(sandbox, number)));

        Map<Integer, String> containers = new HashMap<>();
        namespaces.forEach((sandbox, number) -> containers.put(number, sandbox.id()));
        Map<Integer, String> bridges = ends.stream()
                .map(End::link)
                .filter(link -> link.type().equals("bridge"))
                .collect(Collectors.toMap(LinkEntry::index, LinkEntry::name));
        List<BridgePort> ports = new ArrayList<>();
        for (End end : ends) {
            String bridge = bridges.get(end.link().master());
            if (bridge != null) {
                end.peerNamespace()
                        .map(number -> containers.getOrDefault(number, BridgePort.NOBODY))
                        .filter(container -> end.link().type().equals("veth") || !container.equals(BridgePort.NOBODY))
                        .ifPresent(
                                container -> ports.add(new BridgePort(end.link().name(), bridge, container)));
            }
        }
        return ports;
    }

    /**
     * The container's devices only suggest which ports to check. Only the attributes of the host's ends are trusted.
     */
    List<BridgePort> of(Sandbox sandbox) {
        Optional<Integer> namespace = sandbox.ownNetwork() ? namespaceOf(sandbox) : Optional.empty();
        Links links = new Links(socket);
        return namespace.stream()
                .flatMap(number -> peersIn(number).stream())
                .sorted()
                .distinct()
                .flatMap(index -> links.describe(index).flatMap(End::decode).stream())
                .filter(end ->
                        end.peerNamespace().equals(namespace) && end.link().master() != 0)
                .flatMap(end -> links
                        .at(end.link().master())
                        .filter(master -> master.type().equals("bridge"))
                        .map(bridge -> new BridgePort(end.link().name(), bridge.name(), sandbox.id()))
                        .stream())
                .toList();
    }

    private List<Integer> peersIn(int namespace) {
        try {
            return socket.dump(LinkEntry.queryAllIn(namespace), LinkEntry::peerIn);
        } catch (ErrnoException refusal) {
            if (refusal.is(Errno.EINVAL)) {
                return List.of(); // The namespace has just been destroyed.
            }
            throw refusal;
        }
    }

    /** Returns empty if the namespace ID cannot be determined, which leaves the container's ports unclaimed. */
    private Optional<Integer> namespaceOf(Sandbox sandbox) {
        try {
            return PinnedProcess.of(sandbox).flatMap(process -> {
                try (process) {
                    return process.readFromLiveThread(this::namespaceOf);
                }
            });
        } catch (ErrnoException refusal) {
            if (refusal.is(Errno.ESRCH)) {
                return Optional.empty();
            }
            throw refusal;
        } catch (ActuatorException noLastingThread) {
            return Optional.empty();
        }
    }

    private Optional<Integer> namespaceOf(int thread) {
        Message query = Message.of(
                RTM_GETNSID,
                0,
                new byte[HEADER],
                Attributes.builder().u32(NETNSA_PID, thread).build());
        return socket.request(query).stream()
                .findFirst()
                .flatMap(reply -> reply.attributes(HEADER).u32(NETNSA_NSID))
                .filter(number -> number >= 0);
    }
}

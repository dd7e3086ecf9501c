package dev.netmoor.actuators.rtnetlink;

import dev.netmoor.actuators.api.Actuator;
import dev.netmoor.actuators.api.IndependentApply;
import dev.netmoor.actuators.linux.Syscalls;
import dev.netmoor.actuators.netlink.Attributes;
import dev.netmoor.actuators.netlink.Message;
import dev.netmoor.model.net.IpAddress;
import dev.netmoor.model.net.Mac;
import dev.netmoor.model.plan.Change;
import dev.netmoor.model.plan.Failure;
import dev.netmoor.model.plan.Observed;
import dev.netmoor.model.resource.Resource;
import dev.netmoor.model.resource.cluster.FdbEntry;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Manages the forwarding databases of netmoor's VXLAN devices. Every entry in them counts as ours. */
final class FdbActuator implements Actuator {
    private static final int GET = 30;
    private static final int HEADER = 12;
    private static final byte AF_BRIDGE = 7;
    private static final int NDA_DST = 1;
    private static final int NDA_LLADDR = 2;

    private static final int NUD_PERMANENT = 0x80;
    private static final int NTF_SELF = 2;

    private static final int APPEND = 0x800;

    private final Rtnetlink network;

    FdbActuator(Rtnetlink network) {
        this.network = network;
    }

    /** An FDB entry that points to another host, as rtnetlink describes it. */
    record KernelEntry(int device, Mac mac, IpAddress host) {
        static Optional<KernelEntry> in(Message message) {
            ByteBuffer header = message.header(HEADER);
            Attributes attributes = message.attributes(HEADER);
            return attributes
                    .bytes(NDA_DST)
                    .filter(host -> header.get(0) == AF_BRIDGE)
                    .flatMap(host -> attributes
                            .bytes(NDA_LLADDR, 6)
                            .map(mac -> new KernelEntry(header.getInt(4), Mac.of(mac), IpAddress.of(host))));
        }

        FdbEntry on(String name) {
            return new FdbEntry(name, mac, host);
        }
    }

    @Override
    public Observed observe() {
        Map<Integer, String> tunnels = network.links().ofType("vxlan").stream()
                .filter(LinkEntry::ours)
                .collect(Collectors.toMap(LinkEntry::index, LinkEntry::name));
        return tunnels.isEmpty()
                ? Observed.NOTHING
                : new Observed(
                        network.socket()
                                .dump(
                                        Message.of(GET, 0, header(0, 0, 0), Attributes.NONE),
                                        message -> KernelEntry.in(message)
                                                .flatMap(kernelEntry -> Optional.ofNullable(
                                                                tunnels.get(kernelEntry.device()))
                                                        .map(kernelEntry::on))),
                        List.of());
    }

    /** Falls back to a dump for the all-zero MAC, because a lookup returns only one of its hosts. */
    @Override
    public Observed observe(List<Resource> resources) {
        List<FdbEntry> entries = resources.stream().map(FdbEntry.class::cast).toList();
        return entries.stream().anyMatch(entry -> entry.mac().equals(FdbEntry.EVERY_OTHER))
                ? observe()
                : new Observed(entries.stream().flatMap(this::lookUp).distinct().toList(), List.of());
    }

    private Stream<FdbEntry> lookUp(FdbEntry entry) {
        return network.links().named(entry.device()).filter(LinkEntry::ours).stream()
                .flatMap(link ->
                        network
                                .socket()
                                .find(Message.of(
                                        GET,
                                        0,
                                        header(link.index(), 0, NTF_SELF),
                                        identity(entry).build()))
                                .stream())
                .flatMap(message -> KernelEntry.in(message).stream())
                .map(kernelEntry -> kernelEntry.on(entry.device()));
    }

    @Override
    public List<Failure> apply(List<Change> changes) {
        return IndependentApply.apply(changes, change -> {
            FdbEntry entry = (FdbEntry) change.resource();
            if (change.after() != null) {
                put(network.links().require(entry.device()), entry);
            } else {
                network.links().named(entry.device()).ifPresent(link -> remove(link, entry));
            }
        });
    }

    private void put(LinkEntry link, FdbEntry entry) {
        network.notificationFilter().expect(new KernelEntry(link.index(), entry.mac(), entry.host()), true);
        boolean flood = entry.mac().equals(FdbEntry.EVERY_OTHER);
        network.socket()
                .request(Message.of(
                        NeighborEntry.NEW,
                        Message.CREATE | (flood ? APPEND : Message.REPLACE),
                        header(link.index(), NUD_PERMANENT, NTF_SELF),
                        identity(entry).address(NDA_DST, entry.host()).build()));
    }

    private void remove(LinkEntry link, FdbEntry entry) {
        network.notificationFilter().expect(new KernelEntry(link.index(), entry.mac(), entry.host()), false);
        network.delete(Message.of(
                NeighborEntry.DELETE,
                0,
                header(link.index(), 0, NTF_SELF),
                identity(entry).address(NDA_DST, entry.host()).build()));
    }

    private static Attributes.Builder identity(FdbEntry entry) {
        return Attributes.builder().bytes(NDA_LLADDR, entry.mac().bytes());
    }

    private static byte[] header(int device, int state, int flags) {
        return Syscalls.struct(HEADER)
                .put(0, AF_BRIDGE)
                .putInt(4, device)
                .putShort(8, (short) state)
                .put(10, (byte) flags)
                .array();
    }
}

package dev.netmoor.actuators.rtnetlink;

import dev.netmoor.actuators.api.Actuator;
import dev.netmoor.actuators.api.IndependentApply;
import dev.netmoor.actuators.error.ActuatorException;
import dev.netmoor.actuators.linux.Errno;
import dev.netmoor.actuators.linux.ErrnoException;
import dev.netmoor.model.plan.Change;
import dev.netmoor.model.plan.Failure;
import dev.netmoor.model.plan.Observed;
import dev.netmoor.model.resource.Marks;
import dev.netmoor.model.resource.Resource;
import dev.netmoor.model.resource.networks.Device;
import dev.netmoor.model.resource.networks.Interface;
import dev.netmoor.model.resource.networks.VethId;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;

/** Manages devices. netmoor's devices are marked by their alias. */
final class DeviceActuator implements Actuator {
    private static final Set<String> OWN_MAC = Set.of("bridge", "veth", "macvlan", "vxlan");

    private final Rtnetlink network;

    DeviceActuator(Rtnetlink network) {
        this.network = network;
    }

    @Override
    public Observed observe() {
        List<LinkEntry> links = network.links().all();
        network.notificationFilter().readLinks(links);
        return describe(links);
    }

    Observed describe(List<LinkEntry> links) {
        Map<Integer, String> names = new HashMap<>();
        links.forEach(link -> names.put(link.index(), link.name()));
        List<Resource> ours = new ArrayList<>();
        List<Device> foreign = new ArrayList<>();
        for (LinkEntry link : links) {
            Device device = new Device(
                    link.name(),
                    link.type(),
                    link.ours() && !OWN_MAC.contains(link.type()) ? null : link.mac(),
                    link.mtu(),
                    link.up(),
                    names.get(link.master()),
                    link.parent() == 0
                            ? null
                            : new Device.ParentLink(
                                    names.getOrDefault(link.parent(), "another namespace's"), link.mode()),
                    link.tunnel());
            if (link.vethId().isEmpty() || (network.isHost() && !link.type().equals("veth"))) {
                if (link.ours()) {
                    ours.add(device);
                } else {
                    foreign.add(device);
                }
            } else if (!network.isHost()) {
                ours.add(new Interfaces(network).describe(link));
            }
            // The remaining case is the parked end of a veth, which is created and deleted with the host's end.
        }
        return new Observed(ours, foreign);
    }

    @Override
    public List<Failure> apply(List<Change> changes) {
        return IndependentApply.apply(
                changes.stream()
                        .sorted(Comparator.comparingInt(change -> dependencyDepth(change.resource())))
                        .toList(),
                change -> {
                    if (change.resource() instanceof Interface containerInterface) {
                        new Interfaces(network).apply(containerInterface, change.after() != null);
                    } else if (change.after() instanceof Device device) {
                        put(device);
                    } else {
                        network.links()
                                .named(((Device) change.resource()).name())
                                .ifPresent(network::remove);
                    }
                });
    }

    /** Orders bridges and parents before the devices that depend on them. */
    private static int dependencyDepth(Resource resource) {
        return resource instanceof Device device
                        && Set.of("bridge", "vlan", "dummy").contains(device.type())
                ? 0
                : 1;
    }

    void put(Device device) {
        int master = device.master() == null
                ? 0
                : network.links().require(device.master()).index();
        int parent = device.parentLink() == null
                ? 0
                : network.links().require(device.parentLink().parent()).index();
        Optional<LinkEntry> present = network.links().named(device.name());
        if (present.isPresent() && !present.get().ours()) {
            throw Rtnetlink.conflict("a device");
        }
        String alias = VethId.owning(device.name())
                .filter(vethId -> vethId.parked().equals(device.name()))
                .map(LinkEntry::aliasOf)
                .orElse(Marks.NAME);
        Consumer<LinkEntry> finish = link ->
                network.update(link, link.with(device.name(), device.mac(), device.mtu(), device.up(), master, alias));
        if (present.filter(link -> link.type().equals(device.type())
                        && link.parent() == parent
                        && Objects.equals(link.tunnel(), device.tunnel())
                        && (device.parentLink() == null
                                || link.mode().equals(device.parentLink().mode())))
                .isPresent()) {
            finish.accept(present.get());
            return;
        }
        network.links().named(LinkEntry.TEMPORARY_NAME).ifPresent(network::remove);
        // Deleting the device also deletes its routes and neighbors, so the deletion is left to be reported as drift.
        present.ifPresent(link -> network.delete(link.delete()));
        create(device, parent);
        try {
            prepare(device);
            finish.accept(network.links().require(LinkEntry.TEMPORARY_NAME));
        } finally {
            network.links().named(LinkEntry.TEMPORARY_NAME).ifPresent(network::remove);
        }
    }

    private void create(Device device, int parent) {
        try {
            network.socket().request(LinkEntry.createWithTemporaryName(device, parent));
        } catch (ErrnoException refusal) {
            throw refusal.is(Errno.EOPNOTSUPP)
                    ? new ActuatorException(
                            "this kernel has no " + device.type() + " devices",
                            "install the kernel module for them, or use another kind of network",
                            refusal)
                    : refusal;
        }
    }

    private void prepare(Device device) {
        network.namespace().run(() -> Ipv6Sysctls.disableRaAndDad(LinkEntry.TEMPORARY_NAME));
        VethId.owning(device.name())
                .filter(vethId -> device.type().equals("veth"))
                .ifPresent(vethId -> {
                    LinkEntry peer = network.links().require(vethId.parked());
                    network.update(peer, peer.with(peer.name(), null, peer.mtu(), false, 0, LinkEntry.aliasOf(vethId)));
                });
    }
}

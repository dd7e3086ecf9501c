package dev.netmoor.actuators.rtnetlink;

import static java.util.Objects.requireNonNull;

import dev.netmoor.actuators.error.ActuatorException;
import dev.netmoor.model.resource.networks.Interface;
import dev.netmoor.model.resource.networks.VethId;
import java.util.Optional;

/** Manages a container's devices on netmoor networks. Each is identified by the veth ID in its alias, not by name. */
record Interfaces(Rtnetlink container) {
    Interface describe(LinkEntry link) {
        return new Interface(
                link.vethId().orElseThrow(),
                link.name(),
                link.type().equals("ipvlan") ? null : link.mac(),
                link.mtu(),
                link.up(),
                container
                        .links()
                        .describe(link.name())
                        .filter(Ipv6Sysctls::isEnabled)
                        .isPresent(),
                null);
    }

    void apply(Interface containerInterface, boolean desired) {
        if (!desired) {
            find(containerInterface.wire()).ifPresent(container::remove);
            return;
        }
        LinkEntry link = find(containerInterface.wire()).orElseGet(() -> moveIn(containerInterface));
        String name = requireNonNull(containerInterface.name(), "the diff names every interface");
        // Before Linux 6.2, only a device that is down can be renamed.
        if (!name.equals(link.name())) {
            link = container.update(link, link.with(link.name(), null, link.mtu(), false, link.master(), link.alias()));
        }
        link = container.update(
                link,
                link.with(
                        name,
                        containerInterface.mac(),
                        containerInterface.mtu(),
                        link.up(),
                        link.master(),
                        link.alias()));
        container.namespace().run(() -> Ipv6Sysctls.setEnabled(name, containerInterface.ipv6()));
        container.update(link, link.with(name, null, link.mtu(), containerInterface.up(), link.master(), link.alias()));
    }

    private Optional<LinkEntry> find(VethId vethId) {
        return container.links().all().stream()
                .filter(link -> link.vethId().equals(Optional.of(vethId)))
                .findFirst();
    }

    /** Moves the device from the host into the container. The calling thread must be in the host's namespace. */
    private LinkEntry moveIn(Interface containerInterface) {
        VethId vethId = containerInterface.wire();
        try (Rtnetlink host = Rtnetlink.ofHost(null)) {
            Optional.ofNullable(containerInterface.recipe()).ifPresent(new DeviceActuator(host)::put);
            LinkEntry parked = host.links()
                    .named(vethId.parked())
                    .filter(LinkEntry::ours)
                    .orElseThrow(() -> new ActuatorException(
                            "the other end of " + vethId.hostEnd() + " is neither on the host nor in the container",
                            "if the error persists, delete that device, and netmoor creates it again"));
            host.socket().request(parked.moveTo(container.namespace().descriptor()));
        }
        return container.links().require(vethId.parked());
    }
}

package dev.netmoor.policies.networks;

import static java.util.Objects.requireNonNull;

import dev.netmoor.model.docker.ClusterSpan;
import dev.netmoor.model.docker.DriverConfig;
import dev.netmoor.model.docker.Network;
import dev.netmoor.model.inventory.Inventory;
import dev.netmoor.model.net.Mac;
import dev.netmoor.model.net.PortRange;
import dev.netmoor.model.resource.networks.Address;
import dev.netmoor.model.resource.networks.Device;
import dev.netmoor.policies.cluster.membership.Membership;
import java.util.Objects;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** What one network of netmoor's stands on, among the host's devices. */
public record Uplink(Network network, Inventory inventory) {
    private static final int USUAL_MTU = 1500;
    private static final Pattern VLAN = Pattern.compile("(.+)\\.([1-9][0-9]{0,3})");
    private static final int HIGHEST_VLAN = 4094;

    DriverConfig fabric() {
        return requireNonNull(network.driverConfig());
    }

    /** The name of the device that a macvlan or ipvlan network is on. */
    String parent() {
        return Objects.requireNonNullElseGet(
                fabric().parent(), () -> "nd" + fabric().device(network.id()).substring(2));
    }

    /** The parent, if it is ours to make: a VLAN that nobody has made, or a dummy for a network without one. */
    Optional<Device> parentToMake() {
        if (fabric().parent() == null) {
            return Optional.of(new Device(parent(), "dummy", null, mtu(), true, null, null, null));
        }
        Matcher vlan = VLAN.matcher(parent());
        if (device(parent()).isPresent()
                || !vlan.matches()
                || Integer.parseInt(vlan.group(2)) > HIGHEST_VLAN
                || lacks(vlan.group(1))) {
            return Optional.empty();
        }
        return Optional.of(new Device(
                parent(),
                "vlan",
                null,
                mtuOf(vlan.group(1)),
                true,
                null,
                new Device.ParentLink(vlan.group(1), vlan.group(2)),
                null));
    }

    boolean lacksParent() {
        return fabric().type().isStacked() && lacks(parent()) && parentToMake().isEmpty();
    }

    /** A macvlan or ipvlan device on it. */
    Device stacked(String name, @Nullable Mac mac, boolean up) {
        boolean macvlan = fabric().type() == DriverConfig.Type.MACVLAN;
        return new Device(
                name,
                fabric().type().toString(),
                macvlan ? mac : null,
                mtu(),
                up,
                null,
                new Device.ParentLink(parent(), macvlan ? "bridge" : fabric().layer3() ? "l3" : "l2"),
                null);
    }

    public int mtu() {
        if (fabric().mtu() != 0) {
            return fabric().mtu();
        }
        if (fabric().type().isStacked()) {
            return fabric().parent() == null
                    ? USUAL_MTU
                    : parentToMake().map(Device::mtu).orElseGet(() -> mtuOf(parent()));
        }
        return largestMtu();
    }

    /** What the uplink takes, less what a tunnel adds. */
    public int largestMtu() {
        ClusterSpan span = network.span();
        Optional<String> toPeers = Optional.ofNullable(span)
                .flatMap(shared -> Membership.of(inventory))
                .flatMap(member -> member.addresses().stream().findFirst())
                .map(Address::device);
        return toPeers.or(() -> inventory.host().routing().wayOut())
                        .map(this::mtuOf)
                        .orElse(USUAL_MTU)
                - (span == null ? 0 : span.encapsulation().overhead());
    }

    private int mtuOf(String name) {
        return device(name)
                .map(Device::mtu)
                .map(mtu -> Math.min(mtu, PortRange.HIGHEST))
                .orElse(USUAL_MTU);
    }

    private boolean lacks(String name) {
        return inventory.host().areKnown() && device(name).isEmpty();
    }

    private Optional<Device> device(String name) {
        return inventory.host().devices().stream()
                .filter(device -> device.name().equals(name))
                .findFirst();
    }
}

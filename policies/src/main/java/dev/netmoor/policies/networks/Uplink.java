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
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * One of netmoor's networks, with what it needs to know of the host's devices below it.
 *
 * @param outDevice the device by which the network's traffic leaves the host, if that is known
 * @param mtuByDevice those of the devices concerned that exist
 * @param devicesAreKnown false in a dry run on an empty host, where every device is taken to exist
 */
public record Uplink(
        Network network, @Nullable String outDevice, Map<String, Integer> mtuByDevice, boolean devicesAreKnown) {
    private static final int USUAL_MTU = 1500;
    private static final Pattern VLAN = Pattern.compile("(.+)\\.([1-9][0-9]{0,3})");
    private static final int HIGHEST_VLAN = 4094;

    public static Uplink of(Network network, Inventory inventory) {
        String outDevice = Optional.ofNullable(network.span())
                .flatMap(shared -> Membership.of(inventory))
                .flatMap(membership -> membership.addresses().stream().findFirst())
                .map(Address::device)
                .or(() -> inventory.host().routing().wayOut())
                .orElse(null);
        String parent = parentOf(network);
        Matcher vlan = VLAN.matcher(parent);
        String belowVlan = vlan.matches() ? vlan.group(1) : parent;
        Map<String, Integer> mtus = new HashMap<>();
        for (Device device : inventory.host().devices()) {
            if (device.name().equals(outDevice)
                    || device.name().equals(parent)
                    || device.name().equals(belowVlan)) {
                mtus.putIfAbsent(device.name(), Math.min(device.mtu(), PortRange.HIGHEST));
            }
        }
        return new Uplink(network, outDevice, mtus, inventory.host().areKnown());
    }

    /** Has an entry for each of netmoor's networks. */
    static Map<String, Uplink> byNetworkId(Inventory inventory) {
        return inventory.docker().networks().stream()
                .filter(Network::isNetmoorNetwork)
                .collect(Collectors.toMap(Network::id, network -> of(network, inventory)));
    }

    private static String parentOf(Network network) {
        DriverConfig config = requireNonNull(network.driverConfig());
        return Objects.requireNonNullElseGet(
                config.parent(), () -> "nd" + config.device(network.id()).substring(2));
    }

    DriverConfig config() {
        return requireNonNull(network.driverConfig());
    }

    /** The name of the parent device of a macvlan or ipvlan network. */
    String parent() {
        return parentOf(network);
    }

    /** Returns the parent if netmoor must create it: a VLAN that does not exist, or a dummy for a network without a parent. */
    Optional<Device> parentToCreate() {
        if (config().parent() == null) {
            return Optional.of(new Device(parent(), "dummy", null, mtu(), true, null, null, null));
        }
        Matcher vlan = VLAN.matcher(parent());
        if (mtuByDevice.containsKey(parent())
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
        return config().type().isStacked()
                && lacks(parent())
                && parentToCreate().isEmpty();
    }

    /** Describes a macvlan or ipvlan device on the parent. */
    Device childDevice(String name, @Nullable Mac mac, boolean up) {
        boolean macvlan = config().type() == DriverConfig.Type.MACVLAN;
        return new Device(
                name,
                config().type().toString(),
                macvlan ? mac : null,
                mtu(),
                up,
                null,
                new Device.ParentLink(parent(), macvlan ? "bridge" : config().layer3() ? "l3" : "l2"),
                null);
    }

    public int mtu() {
        if (config().mtu() != 0) {
            return config().mtu();
        }
        if (config().type().isStacked()) {
            return config().parent() == null
                    ? USUAL_MTU
                    : parentToCreate().map(Device::mtu).orElseGet(() -> mtuOf(parent()));
        }
        return largestMtu();
    }

    /** The MTU of the outgoing device, less the overhead of the tunnel. */
    public int largestMtu() {
        return (outDevice == null ? USUAL_MTU : mtuOf(outDevice)) - network.overhead();
    }

    /** The MTU of a tunnel device that several networks share. */
    public int mtuBehind(ClusterSpan.Encapsulation encapsulation) {
        return largestMtu() + network.overhead() - encapsulation.overhead();
    }

    private int mtuOf(String device) {
        return mtuByDevice.getOrDefault(device, USUAL_MTU);
    }

    private boolean lacks(String device) {
        return devicesAreKnown && !mtuByDevice.containsKey(device);
    }
}

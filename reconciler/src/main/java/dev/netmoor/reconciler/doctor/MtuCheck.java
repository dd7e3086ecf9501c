package dev.netmoor.reconciler.doctor;

import dev.netmoor.model.docker.Network;
import dev.netmoor.model.plan.Observed;
import dev.netmoor.model.resource.networks.Device;
import dev.netmoor.reconciler.source.docker.DockerInfo;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Stream;

/** If a network's MTU exceeds the uplink's, connections hang as soon as they send full-sized packets. */
final class MtuCheck extends Check {
    MtuCheck() {
        super("mtu");
    }

    @Override
    Stream<Finding> faults(Facts facts) {
        DockerInfo docker = facts.docker().get();
        Observed host = facts.network().get();
        Optional<Device> uplink = facts.routing()
                .get()
                .wayOut()
                .flatMap(name -> host.foreign(Device.class)
                        .filter(device -> device.name().equals(name))
                        .findFirst());
        return docker.bridged().stream().flatMap(network -> {
            int mtu = docker.detailsOf(network).mtu();
            Stream<Finding> tooLarge = uplink.filter(device -> !network.internal() && device.mtu() < mtu).stream()
                    .map(device -> warning(
                            "the network " + network.name() + " has MTU " + mtu + ", but the host's way out, "
                                    + device.name() + ", has " + device.mtu(),
                            cureFor(network, device.mtu())));
            Stream<Finding> uneven = host.foreign(Device.class)
                    .filter(port -> Objects.equals(port.master(), network.bridge()) && port.mtu() < mtu)
                    .map(port -> warning(
                            "the network " + network.name() + " has MTU " + mtu + ", but " + port.name()
                                    + " on its bridge has " + port.mtu(),
                            "run ip link set " + port.name() + " mtu " + mtu + ", or restart its container"));
            return Stream.concat(tooLarge, uneven);
        });
    }

    private static String cureFor(Network network, int mtu) {
        return network.name().equals("bridge")
                ? "set \"mtu\": " + mtu + " in daemon.json, and restart dockerd"
                : "recreate the network with --opt com.docker.network.driver.mtu=" + mtu;
    }

    @Override
    String okMessage(Facts facts) {
        return "no network's MTU is larger than that of the host's uplink";
    }
}

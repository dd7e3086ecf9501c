package dev.netmoor.policies.ports;

import dev.netmoor.model.cluster.ClusterRecord;
import dev.netmoor.model.cluster.ClusterState;
import dev.netmoor.model.docker.Network;
import dev.netmoor.model.host.HostFacts;
import dev.netmoor.model.inventory.Inventory;
import dev.netmoor.model.net.Cidr;
import dev.netmoor.model.net.Family;
import dev.netmoor.model.net.IpAddress;
import dev.netmoor.model.settings.FloatingIpPool;
import dev.netmoor.model.settings.PolicyFile;
import dev.netmoor.model.settings.Setting;
import dev.netmoor.model.settings.SourcedSetting;
import dev.netmoor.policies.addresses.FirstFit;
import dev.netmoor.policies.parse.setting.Labels;
import dev.netmoor.policies.parse.setting.SettingParser;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/** Hands out the addresses of pools that nothing else has, or may need later. */
final class FreeAddresses {
    private final List<Cidr> taken = new ArrayList<>();

    FreeAddresses(Inventory inventory, Collection<IpAddress> reserved) {
        Stream.of(reserved.stream(), ofHost(inventory.host()), ofCluster(inventory.cluster()), statedIn(inventory))
                .flatMap(addresses -> addresses)
                .forEach(address -> taken.add(Cidr.of(address)));
        inventory.docker().networks().stream()
                .filter(Network::isRoutedByHost)
                .forEach(network -> taken.addAll(network.reach()));
        taken.addAll(
                inventory.docker().byAddress().keySet().stream().map(Cidr::of).toList());
    }

    /** Returns the lowest free address of the first block that has one. */
    Optional<IpAddress> take(FloatingIpPool pool, Family family) {
        Optional<Cidr> free = pool.blocks().stream()
                .filter(block -> block.family() == family)
                .flatMap(block -> FirstFit.within(block, family.bits(), taken).stream())
                .findFirst();
        free.ifPresent(taken::add);
        return free.map(Cidr::network);
    }

    private static Stream<IpAddress> ofHost(HostFacts host) {
        return Stream.concat(
                host.addresses().stream()
                        .flatMap(own -> Stream.concat(Stream.of(own.address()), specialIn(own.subnet()))),
                host.routes().stream().flatMap(route -> Stream.ofNullable(route.gateway())));
    }

    /** A routed block can be used whole, but on a link the first and the broadcast address are not for hosts. */
    private static Stream<IpAddress> specialIn(Cidr subnet) {
        if (subnet.length() >= subnet.family().bits() - 1) {
            return Stream.empty();
        }
        return subnet.family() == Family.IPV4
                ? Stream.of(subnet.network(), subnet.last())
                : Stream.of(subnet.network());
    }

    private static Stream<IpAddress> ofCluster(ClusterState cluster) {
        return Stream.concat(
                cluster.all(ClusterRecord.AddressClaim.class).stream().map(ClusterRecord.AddressClaim::address),
                cluster.all(ClusterRecord.Node.class).stream().flatMap(node -> node.addresses().stream()));
    }

    /** A setting counts even while its container is stopped, because the container would find its address taken. */
    private static Stream<IpAddress> statedIn(Inventory inventory) {
        Stream<Setting> stated = Stream.concat(
                        inventory.policy().containers().stream().map(PolicyFile.Rule::settings),
                        inventory.docker().containers().stream()
                                .map(container -> Labels.read(container.name(), container.labels())
                                        .settings()))
                .flatMap(settings -> settings.items().stream())
                .map(SourcedSetting::setting);
        Stream<Setting> live = inventory.liveChanges().stream()
                .filter(change -> !change.withdrawn())
                .flatMap(change -> SettingParser.stored(change).stream());
        return Stream.concat(
                Stream.concat(stated, live).flatMap(FreeAddresses::addressIn),
                inventory.policy().services().stream().flatMap(balancer -> balancer.vips().stream()));
    }

    private static Stream<IpAddress> addressIn(Setting setting) {
        if (setting instanceof Setting.FloatingIp floating) {
            return Stream.of(floating.address());
        }
        return setting instanceof Setting.Snat snat ? Stream.of(snat.source()) : Stream.empty();
    }
}

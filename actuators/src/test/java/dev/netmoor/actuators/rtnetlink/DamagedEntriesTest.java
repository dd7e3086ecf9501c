package dev.netmoor.actuators.rtnetlink;

import static dev.netmoor.actuators.netlink.MessageFuzzer.assertReadOrRefused;

import dev.netmoor.model.net.Cidr;
import dev.netmoor.model.net.IpAddress;
import dev.netmoor.model.net.Mac;
import dev.netmoor.model.resource.networks.Device;
import dev.netmoor.model.resource.networks.DeviceOption;
import dev.netmoor.model.resource.routes.Route;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

class DamagedEntriesTest {
    @ParameterizedTest
    @ValueSource(strings = {"10.0.0.1", "fd00::1"})
    void addressesNeighborsAndRoutes(String text) {
        IpAddress address = IpAddress.parse(text);

        assertReadOrRefused(
                new AddressEntry(7, address, 24, true).add(true),
                message ->
                        AddressEntry.decode(message).map(AddressEntry::subnet).ifPresent(Cidr::network));
        assertReadOrRefused(NeighborEntry.ours(7, address, new Mac(2)).write(0), NeighborEntry::decode);
        assertReadOrRefused(
                RouteEntry.write(Route.via(new Cidr(address, 24), address, "eth0"), 7, 0),
                message -> RouteEntry.decode(message).ifPresent(route -> {
                    route.toRoute("eth0");
                    route.delete();
                }));
    }

    @ParameterizedTest
    @CsvSource({"vlan, 20", "macvlan, bridge", "ipvlan, l3"})
    void stackedDevices(String type, String mode) {
        Device device = new Device("lan0", type, null, 1500, true, null, new Device.ParentLink("eth0", mode), null);

        assertReadOrRefused(LinkEntry.createWithTemporaryName(device, 2), LinkEntry::decode);
    }

    @ParameterizedTest
    @EnumSource(DeviceOption.Option.class)
    void options(DeviceOption.Option option) {
        assertReadOrRefused(
                LinkEntry.change(7, OptionCodec.of(option).write(0)), link -> OptionActuator.value(link, option));
    }
}

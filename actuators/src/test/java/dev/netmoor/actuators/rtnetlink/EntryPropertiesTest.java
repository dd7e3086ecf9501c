package dev.netmoor.actuators.rtnetlink;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.collect.Iterables;
import dev.netmoor.actuators.netlink.Message;
import dev.netmoor.model.net.Cidr;
import dev.netmoor.model.net.IpAddress;
import dev.netmoor.model.net.Mac;
import dev.netmoor.model.resource.Marks;
import dev.netmoor.model.resource.routes.Route;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.Assume;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;
import net.jqwik.api.constraints.IntRange;
import net.jqwik.api.constraints.Size;

class EntryPropertiesTest {
    @Property(seed = "1", tries = 200)
    void anAddressReadsBackAsOurs(
            @ForAll("addresses") IpAddress address,
            @ForAll @IntRange(max = 128) int length,
            @ForAll @IntRange(min = 1) int device) {
        AddressEntry entry = new AddressEntry(
                device, address, Math.min(length, address.family().bits()), true);

        assertThat(AddressEntry.decode(sent(entry.add(false)))).contains(entry);
    }

    @Property(seed = "2", tries = 200)
    void aNeighborReadsBackAsOurs(
            @ForAll("addresses") IpAddress address,
            @ForAll @Size(6) byte[] mac,
            @ForAll @IntRange(min = 1) int device) {
        NeighborEntry entry = NeighborEntry.ours(device, address, Mac.of(mac));

        assertThat(NeighborEntry.decode(sent(entry.write(0))).filter(NeighborEntry::isOurs))
                .contains(entry);
    }

    @Property(seed = "3", tries = 300)
    void aRouteReadsBackAsOurs(
            @ForAll("addresses") IpAddress address,
            @ForAll @IntRange(max = 128) int length,
            @ForAll Route.Type type,
            @ForAll boolean direct,
            @ForAll int metric) {
        Assume.that(type != Route.Type.OTHER);
        boolean onlink = type == Route.Type.ONLINK;
        boolean unicast = onlink || type == Route.Type.UNICAST;
        Route route = new Route(
                type,
                new Cidr(address, Math.min(length, address.family().bits())),
                onlink || (unicast && !direct) ? address : null,
                unicast ? "eth0" : null,
                Integer.toUnsignedLong(metric));

        RouteEntry entry = RouteEntry.decode(sent(RouteEntry.write(route, unicast ? 7 : 0, 0)))
                .orElseThrow();

        assertThat(entry.isOurs()).isTrue();
        assertThat(entry.toRoute(entry.device() == 7 ? "eth0" : null)).isEqualTo(route);
    }

    @Property(seed = "4", tries = 200)
    void aDeviceReadsBackAsOurs(
            @ForAll @IntRange(min = 1) int index,
            @ForAll @Size(6) byte[] mac,
            @ForAll @IntRange(min = 68) int mtu,
            @ForAll boolean up,
            @ForAll @IntRange int master) {
        LinkEntry entry = new LinkEntry(index, "br" + index, "", Mac.of(mac), mtu, up, master, Marks.NAME, 0, "", null);

        assertThat(LinkEntry.decode(
                        sent(entry.updateFrom(new LinkEntry(index, "blank", "", null, 0, false, 0, "", 0, "", null)))))
                .contains(entry);
    }

    @Provide
    Arbitrary<IpAddress> addresses() {
        return Arbitraries.of(4, 16)
                .flatMap(size -> Arbitraries.bytes().array(byte[].class).ofSize(size))
                .map(IpAddress::of);
    }

    private static Message sent(Message message) {
        return Iterables.getOnlyElement(Message.decode(message.encode()));
    }
}

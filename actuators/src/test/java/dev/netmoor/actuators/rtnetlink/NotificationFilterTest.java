package dev.netmoor.actuators.rtnetlink;

import static org.assertj.core.api.Assertions.assertThat;

import dev.netmoor.actuators.netlink.Message;
import dev.netmoor.model.net.IpAddress;
import java.util.List;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Tests a race that cannot be timed for real: a pass reads a change before its notification arrives. */
class NotificationFilterTest {
    @ParameterizedTest
    @CsvSource({"true, false, true", "true, true, false", "false, false, false"})
    void onlyAForeignAddressOfTheHostIsStillReported(boolean host, boolean ours, boolean reported) {
        NotificationFilter filter = new NotificationFilter(7, host);
        AddressEntry address = new AddressEntry(2, IpAddress.parse("192.0.2.9"), 24, ours);
        filter.startFrom(List.of(), List.of(address));

        filter.readAddresses(List.of());

        assertThat(filter.isDrift(deletionOf(address))).isEqualTo(reported);
    }

    private static Message deletionOf(AddressEntry address) {
        return address.ours()
                ? new Message(AddressEntry.DELETE, 0, 0, 0, address.add(false).payload())
                : address.delete();
    }
}

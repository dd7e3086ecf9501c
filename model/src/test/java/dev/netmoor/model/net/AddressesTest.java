package dev.netmoor.model.net;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.netmoor.model.text.BadInputException;
import java.util.List;
import java.util.stream.Stream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class AddressesTest {
    @ParameterizedTest
    @CsvSource({"10.0.0.1, 10.0.0.1", "FD00:0:0:0::0005, fd00::5", "::, ::", "::ffff:10.0.0.1, 10.0.0.1"})
    void anAddressPrintsInOneForm(String written, String canonical) {
        assertThat(IpAddress.parse(written)).hasToString(canonical);
    }

    @ParameterizedTest
    @ValueSource(strings = {"", "10.0.0", "10.0.0.256", "010.0.0.1", "localhost", "fe80::1%eth0", "1::2::3", "١.٢.٣.٤"})
    void whatIsNotAnAddressIsRefusedWithoutALookup(String text) {
        assertThatThrownBy(() -> IpAddress.parse(text))
                .isInstanceOf(BadInputException.class)
                .hasMessageContaining("is not an IP address");
    }

    @Test
    void hostBitsAreRefusedWithBothSuggestions() {
        assertThatThrownBy(() -> Cidr.parse("10.8.0.1/24"))
                .hasMessageContaining("write 10.8.0.0/24 for the network, or 10.8.0.1 for the one address");
    }

    @ParameterizedTest
    @CsvSource({"0.0.0.0/0, 0.0.0.0/1, 128.0.0.0/1", "::/0, ::/1, 8000::/1", "fd00::/64, fd00::/65, fd00::8000:0:0:0/65"
    })
    void aBlockHasTwoHalves(String block, String lower, String upper) {
        assertThat(Cidr.parse(block).halves()).containsExactly(Cidr.parse(lower), Cidr.parse(upper));
    }

    @Property(seed = "1", tries = 500)
    void aBlockHoldsExactlyTheAddressesWithItsPrefix(
            @ForAll long high,
            @ForAll long low,
            @ForAll @IntRange(max = 128) int length,
            @ForAll @IntRange(max = 127) int bit) {
        IpAddress address = new IpAddress(Family.IPV6, high, low);
        byte[] flipped = address.bytes();
        flipped[bit / 8] ^= (byte) (0x80 >> (bit % 8));

        assertThat(new Cidr(address, length).contains(IpAddress.of(flipped))).isEqualTo(bit >= length);
    }

    @Test
    void portsMergeIntoTheFewestRangesWithTcpFirst() {
        List<Ports> ports = Stream.of("53/udp", "81", "80", "82-90", "85", "92", "54/udp", "9/sctp")
                .map(Ports::parse)
                .toList();

        assertThat(Ports.merged(ports))
                .map(Ports::toString)
                .containsExactly("80-90/tcp", "92/tcp", "9/sctp", "53-54/udp");
    }

    @Test
    void aMacReadsInAnyCaseAndWithDashes() {
        assertThat(Mac.of(Mac.parse("FE-00-0A-00-00-01").bytes())).hasToString("fe:00:0a:00:00:01");
    }
}

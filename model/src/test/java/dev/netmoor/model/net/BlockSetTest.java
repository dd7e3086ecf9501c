package dev.netmoor.model.net;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.Random;
import java.util.stream.Stream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class BlockSetTest {
    @Property(seed = "3", tries = 200)
    void lookupsAndDifferencesAgreeWithAPlainList(@ForAll Random random) {
        List<Cidr> these = blocks(random);
        List<Cidr> those = blocks(random);
        BlockSet set = BlockSet.of(these);

        assertThat(set.blocks()).isEqualTo(these);
        assertThat(set.without(BlockSet.of(those)))
                .isEqualTo(
                        these.stream().filter(block -> !those.contains(block)).toList());
        for (int round = 0; round < 20; round++) {
            IpAddress address = address(random);
            Cidr scope = new Cidr(address, address.family().bits() - random.nextInt(8));
            boolean listed = these.stream().anyMatch(block -> block.contains(address));
            assertThat(set.contains(address)).isEqualTo(listed);
            assertThat(set.within(scope)).allMatch(scope::contains);
            assertThat(set.within(scope).stream().anyMatch(block -> block.contains(address)))
                    .isEqualTo(listed);
        }
    }

    @ParameterizedTest
    @CsvSource({
        "8.8.8.8, true", "192.0.2.1, true", "172.32.0.0, true", "2001:db8::1, true", "240.0.0.1, true",
        "10.0.0.0, false", "100.127.255.255, false", "169.254.1.1, false", "127.0.0.1, false", "224.0.0.1, false",
        "255.255.255.255, false", "fd00::1, false", "fe80::1, false", "ff02::1, false", "::1, false"
    })
    void theInternetIsAllUnicastThatIsNotPrivate(String address, boolean expected) {
        assertThat(AddressClasses.INTERNET.contains(IpAddress.parse(address))).isEqualTo(expected);
        assertThat(AddressClasses.isInternet(IpAddress.parse(address))).isEqualTo(expected);
    }

    private static List<Cidr> blocks(Random random) {
        return Cidr.outermost(Stream.generate(() -> address(random))
                .limit(random.nextInt(30))
                .map(address -> new Cidr(address, address.family().bits() - random.nextInt(6)))
                .toList());
    }

    private static IpAddress address(Random random) {
        return IpAddress.parse(
                random.nextBoolean() ? "200.0.0." + random.nextInt(256) : "fd00::%x".formatted(random.nextInt(256)));
    }
}

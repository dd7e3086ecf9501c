package dev.netmoor.policies.addresses;

import static org.assertj.core.api.Assertions.assertThat;

import dev.netmoor.model.net.Cidr;
import dev.netmoor.model.net.IpAddress;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;

class FirstFitTest {
    @Property(seed = "1", tries = 500)
    void findsWhatTryingEveryBlockFinds(@ForAll Random random) {
        Cidr space = Cidr.parse(random.nextBoolean() ? "10.0.4.0/24" : "ffff:ffff:ffff:ffff:ffff:ffff:ffff:ff00/120");
        int length = space.length() + random.nextInt(9);
        List<Cidr> obstacles = random.ints(random.nextInt(12), -64, 256)
                .mapToObj(offset -> new Cidr(at(space, offset), space.length() + 8 - random.nextInt(7)))
                .toList();

        assertThat(FirstFit.within(space, length, obstacles))
                .isEqualTo(IntStream.range(0, 256)
                        .mapToObj(offset -> new Cidr(at(space, offset), length))
                        .filter(block -> obstacles.stream().noneMatch(block::overlaps))
                        .findFirst());
    }

    @Test
    void aHugePoolIsNotWalked() {
        assertThat(FirstFit.within(Cidr.parse("fd00::/8"), 64, List.of(Cidr.parse("fd00::/9"), Cidr.parse("fd80::5"))))
                .contains(Cidr.parse("fd80:0:0:1::/64"));
    }

    private static IpAddress at(Cidr space, int offset) {
        return new IpAddress(
                space.family(), space.network().high(), space.network().low() + offset);
    }
}

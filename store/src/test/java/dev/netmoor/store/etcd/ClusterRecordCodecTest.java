package dev.netmoor.store.etcd;

import static org.assertj.core.api.Assertions.assertThat;

import dev.netmoor.model.cluster.ClusterRecord;
import dev.netmoor.model.net.IpAddress;
import java.nio.charset.StandardCharsets;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ClusterRecordCodecTest {
    private static final ClusterRecord RESERVED =
            new ClusterRecord.AddressClaim(IpAddress.parse("203.0.113.48"), "", "a", "web", false, false, "public");

    @Test
    void aReservationKeepsItsPool() {
        assertThat(ClusterRecordCodec.decode(RESERVED.key(), ClusterRecordCodec.encode(RESERVED)))
                .contains(RESERVED);
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "",
                "null",
                "[]",
                "7",
                "{}",
                "{\"fact\":\"holding\",\"address\":\"203.0.113.48\"}",
                "{\"fact\":\"resident\",\"container\":{}}"
            })
    void aValueThatLacksAFieldOfEveryReleaseIsIgnored(String value) {
        assertThat(ClusterRecordCodec.decode(RESERVED.key(), value.getBytes(StandardCharsets.UTF_8)))
                .isEmpty();
    }
}

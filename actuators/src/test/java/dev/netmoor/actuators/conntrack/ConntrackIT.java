package dev.netmoor.actuators.conntrack;

import static org.assertj.core.api.Assertions.assertThat;

import dev.netmoor.actuators.PrivateNamespaces;
import dev.netmoor.actuators.Shell;
import dev.netmoor.model.net.Flow;
import dev.netmoor.model.net.IpAddress;
import dev.netmoor.model.net.Protocol;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;

@ExtendWith(PrivateNamespaces.class)
class ConntrackIT {
    private final Conntrack conntrack = new Conntrack();

    @AfterEach
    void cleanUp() {
        conntrack.close();
        Shell.run("conntrack -F");
    }

    private static Flow.End end(String address, int port) {
        return new Flow.End(IpAddress.parse(address), port);
    }

    @Test
    void flowsOfBothFamiliesAreReadWithTheirTranslation() {
        Shell.run("""
            conntrack -F
            conntrack -I -t 60 -p udp -s 10.0.0.9 -d 10.0.0.1 --sport 40000 --dport 53 --dst-nat 172.17.0.2:5353 -m 4099
            conntrack -I -t 60 -p tcp -s fd00::9 -d fd00::1 --sport 1 --dport 80 --state ESTABLISHED -u SEEN_REPLY -m 4096
            conntrack -I -t 60 -p icmp -s 10.0.0.9 -d 10.0.0.1 --icmp-type 8 --icmp-code 0 --icmp-id 1
            """);
        List<Flow> seen = new ArrayList<>();

        assertThat(conntrack.deleteFlows(seen::add)).isEqualTo(2);

        assertThat(seen)
                .containsExactlyInAnyOrder(
                        new Flow(
                                Protocol.UDP,
                                end("10.0.0.9", 40_000),
                                end("10.0.0.1", 53),
                                end("172.17.0.2", 5353),
                                IpAddress.parse("10.0.0.9"),
                                true,
                                false),
                        new Flow(
                                Protocol.TCP,
                                end("fd00::9", 1),
                                end("fd00::1", 80),
                                end("fd00::1", 80),
                                IpAddress.parse("fd00::9"),
                                false,
                                true));
        assertThat(Shell.run("conntrack -L 2>/dev/null")).hasLineCount(1).startsWith("icmp");
    }

    @Test
    void justTheStaleFlowEndsThoughOtherZonesHaveItsTuple() {
        Shell.run("""
            conntrack -F
            add() { conntrack -I -t 60 -p udp -s 10.0.0.9 -d 10.0.0.1 --sport 9 --dport 53 "$@"; }
            add -u SEEN_REPLY
            add --zone 7
            add --zone 8 -u SEEN_REPLY
            """);

        assertThat(conntrack.deleteFlows(flow -> !flow.answered())).isEqualTo(1);

        assertThat(Shell.run("conntrack -L 2>/dev/null"))
                .hasLineCount(2)
                .contains("zone=8")
                .doesNotContain("zone=7");
    }
}

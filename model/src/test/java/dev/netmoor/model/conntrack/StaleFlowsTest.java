package dev.netmoor.model.conntrack;

import static org.assertj.core.api.Assertions.assertThat;

import dev.netmoor.model.docker.DockerState;
import dev.netmoor.model.docker.Network;
import dev.netmoor.model.host.HostFacts;
import dev.netmoor.model.net.Binding;
import dev.netmoor.model.net.Cidr;
import dev.netmoor.model.net.Family;
import dev.netmoor.model.net.Flow;
import dev.netmoor.model.net.IpAddress;
import dev.netmoor.model.net.PortRange;
import dev.netmoor.model.net.Ports;
import dev.netmoor.model.net.Protocol;
import dev.netmoor.model.resource.Resource;
import dev.netmoor.model.resource.networks.Address;
import dev.netmoor.model.resource.ports.AddressForward;
import dev.netmoor.model.resource.ports.PortForward;
import dev.netmoor.model.resource.ports.SourceNat;
import java.util.List;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class StaleFlowsTest {
    private static final IpAddress WEB = IpAddress.parse("172.17.0.2");
    private static final IpAddress FLOATING = IpAddress.parse("192.0.2.50");

    private final List<Resource> inForce = List.of(
            forward("8080/tcp", "80"),
            forward("5000-5009/udp", "5000-5009"),
            new AddressForward(FLOATING, WEB),
            new SourceNat(WEB, FLOATING));

    private final StaleFlows stale = new StaleFlows(
            inForce,
            PortForwardIndex.in(inForce),
            new HostFacts(
                    List.of(new Address("eth0", IpAddress.parse("192.0.2.1"), 24)),
                    List.of(),
                    List.of(),
                    List.of(),
                    List.of(),
                    List.of(),
                    List.of()),
            new DockerState(
                    "28.5.2",
                    List.of(),
                    List.of(new Network(
                            "id",
                            "bridge",
                            "bridge",
                            "docker0",
                            false,
                            true,
                            List.of(),
                            List.of(new Network.Subnet(Cidr.parse("172.17.0.0/16"), null)),
                            null))));

    @ParameterizedTest(name = "{0}")
    @CsvSource({
        "as forwarded,                   tcp, 192.0.2.1,   8080, 172.17.0.2,  80,   true,  true,  false",
        "within a range,                 udp, 192.0.2.1,   5003, 172.17.0.2,  5003, true,  true,  false",
        "to the former container,        tcp, 192.0.2.1,   8080, 172.17.0.3,  80,   true,  true,  true",
        "to the former port,             tcp, 192.0.2.1,   8080, 172.17.0.2,  81,   true,  true,  true",
        "through a forward that is gone, udp, 192.0.2.1,   5010, 172.17.0.2,  5010, true,  true,  true",
        "UDP from before the forward,    udp, 192.0.2.1,   5000, 192.0.2.1,   5000, false, true,  true",
        "a SYN from before the forward,  tcp, 127.0.0.1,   8080, 127.0.0.1,   8080, false, false, true",
        "a conversation with the host,   tcp, 192.0.2.1,   8080, 192.0.2.1,   8080, false, true,  false",
        "the same port of another host,  udp, 203.0.113.9, 5000, 203.0.113.9, 5000, false, false, false",
        "through a port of Docker's,     tcp, 192.0.2.1,   9090, 172.17.0.3,  80,   false, true,  false",
        "to a floating IP,               tcp, 192.0.2.50,  8080, 172.17.0.2,  8080, true,  true,  false",
        "to its former holder,           tcp, 192.0.2.50,  80,   172.17.0.3,  80,   true,  true,  true",
        "marked but not translated,      tcp, 203.0.113.9, 443,  203.0.113.9, 443,  true,  true,  false"
    })
    void onlyFlowsThatDisagreeWithTheForwardsAreStale(
            String flow,
            String protocol,
            String to,
            int port,
            String responder,
            int responderPort,
            boolean ours,
            boolean answered,
            boolean expected) {
        assertThat(stale.test(new Flow(
                        Protocol.parse(protocol),
                        end("192.0.2.2", 40_000),
                        end(to, port),
                        end(responder, responderPort),
                        IpAddress.parse("192.0.2.2"),
                        ours,
                        answered)))
                .isEqualTo(expected);
    }

    @ParameterizedTest(name = "{0}")
    @CsvSource({
        "as translated,              tcp, 172.17.0.2, 203.0.113.9, 192.0.2.50, true,  false",
        "from the former address,    tcp, 172.17.0.2, 203.0.113.9, 192.0.2.51, true,  true",
        "from the former holder,     tcp, 172.17.0.3, 203.0.113.9, 192.0.2.50, true,  true",
        "a conversation from before, tcp, 172.17.0.2, 203.0.113.9, 192.0.2.1,  false, false",
        "UDP from before,            udp, 172.17.0.2, 203.0.113.9, 192.0.2.1,  false, true",
        "UDP to a neighbor,          udp, 172.17.0.2, 172.17.0.3,  172.17.0.2, false, false",
        "UDP to the host,            udp, 172.17.0.2, 192.0.2.1,   172.17.0.2, false, false",
        "UDP of another container,   udp, 172.17.0.3, 203.0.113.9, 192.0.2.1,  false, false"
    })
    void onlyFlowsThatDisagreeWithTheSourceAddressesAreStale(
            String flow, String protocol, String from, String to, String seenAs, boolean ours, boolean expected) {
        assertThat(stale.test(new Flow(
                        Protocol.parse(protocol),
                        end(from, 40_000),
                        end(to, 53),
                        end(to, 53),
                        IpAddress.parse(seenAs),
                        ours,
                        true)))
                .isEqualTo(expected);
    }

    private static Flow.End end(String address, int port) {
        return new Flow.End(IpAddress.parse(address), port);
    }

    private static PortForward forward(String hostPorts, String targetPorts) {
        return new PortForward(
                new Binding(IpAddress.any(Family.IPV4), Ports.parse(hostPorts)), WEB, PortRange.parse(targetPorts));
    }
}

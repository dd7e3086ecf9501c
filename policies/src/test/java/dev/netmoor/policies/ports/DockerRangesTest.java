package dev.netmoor.policies.ports;

import static org.assertj.core.api.Assertions.assertThat;

import dev.netmoor.model.net.Binding;
import dev.netmoor.model.net.IpAddress;
import dev.netmoor.model.net.PortRange;
import dev.netmoor.model.net.Ports;
import dev.netmoor.model.net.Protocol;
import dev.netmoor.model.problem.Provenance;
import dev.netmoor.model.resource.ports.PortForward;
import dev.netmoor.model.settings.Key;
import dev.netmoor.model.settings.Origin;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;

class DockerRangesTest {
    @Property(seed = "1", tries = 100)
    void everyPortKeepsItsTargetAndItsSource(@ForAll Random random) {
        List<Forward> forwards = new ArrayList<>();
        for (String address : List.of("0.0.0.0", "127.0.0.1", "::")) {
            for (Protocol protocol : List.of(Protocol.TCP, Protocol.UDP)) {
                for (int port = 980; port < 1030; port++) {
                    if (random.nextInt(30) > 0) {
                        int inside = random.nextInt(30) > 0 ? port : 80;
                        Origin origin = random.nextInt(30) > 0 ? Origin.DOCKER_PORTS : Origin.ofLabel(Key.PUBLISH);
                        forwards.add(forward(address, protocol, port, inside, origin));
                    }
                }
            }
        }
        Collections.shuffle(forwards, random);

        assertThat(portByPort(DockerRanges.rejoinedIn(forwards))).isEqualTo(portByPort(forwards));
    }

    @Test
    void onlyALongRunOfDockersPortsBecomesARange() {
        assertThat(DockerRanges.rejoinedIn(adjacent(16, Origin.DOCKER_PORTS)))
                .map(forward -> forward.rule().toString())
                .containsExactly("port 0.0.0.0:100-115/tcp -> 10.0.0.2:100-115");
        assertThat(DockerRanges.rejoinedIn(adjacent(15, Origin.DOCKER_PORTS))).hasSize(15);
        assertThat(DockerRanges.rejoinedIn(adjacent(16, Origin.ofLabel(Key.PUBLISH))))
                .hasSize(16);
    }

    private static List<Forward> adjacent(int count, Origin origin) {
        return IntStream.range(100, 100 + count)
                .mapToObj(port -> forward("0.0.0.0", Protocol.TCP, port, port, origin))
                .toList();
    }

    private static Forward forward(String address, Protocol protocol, int port, int inside, Origin origin) {
        PortForward rule = new PortForward(
                new Binding(IpAddress.parse(address), new Ports(protocol, PortRange.of(port))),
                IpAddress.parse(address.contains(":") ? "fd00::2" : "10.0.0.2"),
                PortRange.of(inside));
        return new Forward(rule, null, null, Provenance.ofSetting("web", Key.PUBLISH, origin), false);
    }

    private static List<String> portByPort(List<Forward> forwards) {
        List<String> lines = new ArrayList<>();
        for (Forward forward : forwards) {
            Binding from = forward.rule().from();
            from.ports().range().stream()
                    .forEach(port -> lines.add(List.of(
                                    from.address(),
                                    from.ports().protocol(),
                                    port,
                                    forward.rule().targetOf(port),
                                    forward.provenance())
                            .toString()));
        }
        Collections.sort(lines);
        return lines;
    }
}

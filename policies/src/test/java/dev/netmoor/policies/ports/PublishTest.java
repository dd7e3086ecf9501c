package dev.netmoor.policies.ports;

import static org.assertj.core.api.Assertions.assertThat;

import dev.netmoor.model.resource.Kind;
import dev.netmoor.model.resource.Resource;
import dev.netmoor.model.resource.Scope;
import dev.netmoor.model.resource.networks.DeviceOption;
import dev.netmoor.model.resource.ports.PortExemption;
import dev.netmoor.model.resource.ports.PortForward;
import dev.netmoor.policies.TestHost;
import java.util.List;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;
import org.junit.jupiter.api.Test;

class PublishTest {
    private final TestHost host = new TestHost();

    @Test
    void aPortIsForwardedInEachFamilyThatTheContainerHas() {
        host.network("six", "ipv6");
        host.run("web", "netmoor.publish=8080:80").on("six");

        assertThat(ports())
                .containsExactly("port 0.0.0.0:8080/tcp -> 172.18.0.2:80", "port [::]:8080/tcp -> [fd00:18::2]:80");
    }

    @Test
    void aRangeIsOneForwardUnlessItIsShifted() {
        host.run("web", "netmoor.publish=30000-30999:30000-30999/udp,9000-9001:80-81");

        assertThat(ports())
                .containsExactly(
                        "port 0.0.0.0:30000-30999/udp -> 172.17.0.2:30000-30999",
                        "port 0.0.0.0:9000/tcp -> 172.17.0.2:80",
                        "port 0.0.0.0:9001/tcp -> 172.17.0.2:81");
    }

    @Test
    void onlyAPortThatLoopbackCanReachTurnsOnRouteLocalnet() {
        host.run("bound", "netmoor.publish=192.0.2.1:80:80");
        assertThat(host.onHost(DeviceOption.class)).containsExactly("option hairpin on dev bound-bridge");

        host.run("local", "netmoor.publish=127.0.0.1:80:80");
        assertThat(host.onHost(Resource.class))
                .contains("option route_localnet on dev br-bridge", "loopback guard on br-bridge");
        assertThat(host.problems()).isEmpty();
    }

    @Test
    void thePresentHolderKeepsAPortEvenAgainstAStrongerSourceAndAfterARename() {
        host.run("first", "netmoor.publish=8080:80");
        host.desired();
        host.rename("first", "renamed");
        host.policy("containers: [{match: {name: second}, publish: ['192.0.2.1:8080:80']}]");
        host.run("second");

        assertThat(ports()).containsExactly("port 0.0.0.0:8080/tcp -> 172.17.0.2:80");
        assertThat(host.problems())
                .singleElement()
                .asString()
                .startsWith("error second")
                .contains("renamed has the port");

        host.stop("renamed");
        assertThat(ports()).containsExactly("port 192.0.2.1:8080/tcp -> 172.17.0.3:80");
    }

    @Test
    void aPortOfTheHostOrOfDockerIsNeverTaken() {
        host.listen("0.0.0.0", "22");
        host.run("other").dockerPort("8080", 80);
        host.run("web", "netmoor.publish=22:22,8000-8100:8000-8100,22:22/udp");

        assertThat(ports()).containsExactly("port 0.0.0.0:22/udp -> 172.17.0.3:22");
        assertThat(host.problems())
                .satisfiesExactly(
                        problem -> assertThat(problem).contains("a process on the host listens on 0.0.0.0:22/tcp"),
                        problem -> assertThat(problem).contains("Docker publishes 0.0.0.0:8080/tcp for other"));
    }

    @Test
    void aListenerOnOneAddressSharesItsPortOnlyWithAClaimOnAllAddresses() {
        host.listen("127.0.0.53", "53");
        host.listen("192.0.2.1", "54");
        host.listen("127.0.0.1", "7000");
        host.run("web", "netmoor.publish=53:53,192.0.2.1:54:54,7000-7001:80");

        assertThat(ports())
                .containsExactlyInAnyOrder(
                        "port 0.0.0.0:53/tcp -> 172.17.0.2:53", "port 0.0.0.0:7001/tcp -> 172.17.0.2:80");
        assertThat(host.desired().in(Scope.HOST, PortExemption.class))
                .singleElement()
                .hasToString("port 127.0.0.53:53/tcp stays with the host");
        assertThat(host.problems())
                .satisfiesExactly(
                        problem -> assertThat(problem).startsWith("error web").contains("192.0.2.1:54/tcp"),
                        problem -> assertThat(problem).startsWith("notice web").contains("127.0.0.53:53/tcp"));
    }

    @Test
    void aLatecomerIsToldAndTakesThePortOnlyAfterARestart() {
        host.run("web", "netmoor.publish=8080:80");
        host.desired();
        host.run("late").dockerPort("8080", 80);
        assertThat(ports()).hasSize(1);
        assertThat(host.problems())
                .singleElement()
                .asString()
                .startsWith("error late")
                .contains("web had it first");

        host.run("web", "netmoor.publish=8080:80");
        assertThat(ports()).isEmpty();
    }

    @Test
    void aChosenPortSurvivesAStopThoughAnEarlierOneFallsFree() {
        host.run("blocker", "netmoor.publish=9000:80");
        host.run("web", "netmoor.publish=9000-9005:80");
        assertThat(ports()).contains("port 0.0.0.0:9001/tcp -> 172.17.0.3:80");

        host.stop("web");
        host.remove("blocker");
        host.desired();
        host.run("web", "netmoor.publish=9000-9005:80");
        assertThat(ports()).containsExactly("port 0.0.0.0:9001/tcp -> 172.17.0.4:80");

        host.remove("web");
        assertThat(host.desired().leases()).isEmpty();
    }

    @Test
    void allPublishesTheExposedPortsThatNoOtherItemDoes() {
        host.run("web", "netmoor.publish=all,8080:80").exposing("80", "443", "53/udp");

        assertThat(ports())
                .hasSize(3)
                .anyMatch(port -> port.matches("port 0.0.0.0:6[1-5]\\d{3}/tcp -> 172.17.0.2:443"))
                .anyMatch(port -> port.endsWith("/udp -> 172.17.0.2:53"));
    }

    @Test
    void aContainerOnTheHostsNetworkGetsNoForwardRouteOrNeighbor() {
        host.run(
                        "web",
                        "netmoor.publish=8080:80",
                        "netmoor.routes=blackhole 10.0.0.0/8",
                        "netmoor.neighbors=10.0.0.1=02:00:00:00:00:01")
                .onHostNetwork();

        assertThat(host.onHost(Resource.class)).isEmpty();
        assertThat(host.in("web", Resource.class)).map(Resource::kind).containsExactly(Kind.ENV, Kind.READINESS);
        assertThat(host.problems()).hasSize(3).allMatch(problem -> problem.contains("it uses the host's network"));
    }

    @Property(seed = "7", tries = 200)
    void noPortIsGivenTwiceAndASecondPassChangesNothing(@ForAll("histories") List<String> items) {
        TestHost busy = new TestHost();
        for (int index = 0; index < items.size(); index++) {
            busy.run("c" + (index * 7 % 4), "netmoor.publish=" + items.get(index));
            List<PortForward> forwards = busy.desired().in(Scope.HOST, PortForward.class);

            assertThat(forwards)
                    .isNotEmpty()
                    .allMatch(one -> forwards.stream()
                                    .filter(other -> one.from().competesWith(other.from()))
                                    .count()
                            == 1);
            assertThat(busy.desired().in(Scope.HOST, PortForward.class)).isEqualTo(forwards);
        }
    }

    @Provide
    Arbitrary<List<String>> histories() {
        return Arbitraries.of(
                        "81:80",
                        "82:80",
                        "81-83:80",
                        "82-84:82-84",
                        "83-84:1-2",
                        "127.0.0.1:81:80",
                        "192.0.2.1:81:80",
                        "80")
                .list()
                .ofMinSize(1)
                .ofMaxSize(3)
                .map(items -> String.join(",", items))
                .list()
                .ofMaxSize(8);
    }

    private List<String> ports() {
        return host.onHost(PortForward.class);
    }
}

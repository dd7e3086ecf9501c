package dev.netmoor.policies.dns;

import static org.assertj.core.api.Assertions.assertThat;

import dev.netmoor.model.desired.DesiredResource;
import dev.netmoor.model.docker.Health;
import dev.netmoor.model.net.IpAddress;
import dev.netmoor.model.resource.Resource;
import dev.netmoor.model.resource.dns.ResolverFilter;
import dev.netmoor.model.resource.tables.Ruleset;
import dev.netmoor.policies.TestHost;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ResolverRestrictionTest {
    private final TestHost host = new TestHost().network("shop", "");

    @ParameterizedTest
    @CsvSource({
        "egress=none, true, false",
        "egress=misspelt, true, false",
        "egress=443 to any, true, false",
        "egress=53 to any, true, true",
        "egress=any to 10.0.0.0/8, true, true",
        "egress=53/udp to any, false, true",
        "egress=udp to host, false, true",
        "routes=default via vpn, true, true",
        "routes=blackhole 0.0.0.0/0, true, true",
        "routes=default via host, false, true",
        "routes=10.0.0.0/8 via vpn, false, true"
    })
    void dockersResolverIsClosedWhereItWouldGetRoundASetting(String label, boolean closed, boolean forwards) {
        host.run("app", "netmoor." + label).on("shop");

        assertThat(madeInApp().contains(ResolverFilter.DOCKER)).isEqualTo(closed);
        assertThat(zoneOfApp().forwards()).isEqualTo(forwards);
    }

    @Test
    void nothingIsMadeOnTheDefaultBridgeButWhatAnotherSettingNeeds() {
        host.run("app", "netmoor.egress=none", "netmoor.dns=on");

        assertThat(madeInApp())
                .contains(new Ruleset(Ruleset.Table.LOOPBACK, true))
                .doesNotContain(ResolverFilter.DOCKER);
    }

    @Test
    void theNamesAreDockersAndThoseOfOneNeighborAreInTheHostsFile() {
        host.run("app", "netmoor.egress=none", "netmoor.hosts=cache=192.0.2.9").on("shop");
        host.run("one").on("shop").alias("web", "cache", "localhost").being(Health.STARTING);
        host.run("two").on("shop").alias("web");
        host.run("stranger");

        assertThat(zoneOfApp().names())
                .doesNotContainKey("stranger")
                .hasEntrySatisfying(
                        "web",
                        entry -> assertThat(entry.addresses())
                                .containsExactly(IpAddress.parse("172.18.0.3"), IpAddress.parse("172.18.0.4")));
        assertThat(host.hosts("app"))
                .containsExactly(
                        "192.0.2.9 cache",
                        "172.18.0.3 one.shop one cache.shop localhost.shop",
                        "172.18.0.4 two.shop two");
    }

    @Test
    void aLargeNetworkIsLeftOutOfTheHostsFile() {
        host.run("app", "netmoor.egress=none").on("shop");
        IntStream.range(0, 100).forEach(number -> host.run("peer" + number).on("shop"));

        assertThat(host.hosts("app")).isEmpty();
        assertThat(zoneOfApp().names()).containsKey("peer99");
    }

    private List<Resource> madeInApp() {
        return host.desired().scopes().values().stream()
                .flatMap(List::stream)
                .filter(DesiredResource::isMade)
                .map(DesiredResource::resource)
                .toList();
    }

    private Zone zoneOfApp() {
        return DnsZones.cached().apply(host.inventory()).ofContainer("id1").orElseThrow();
    }
}

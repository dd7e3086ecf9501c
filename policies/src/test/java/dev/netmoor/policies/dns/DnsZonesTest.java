package dev.netmoor.policies.dns;

import static org.assertj.core.api.Assertions.assertThat;

import dev.netmoor.model.docker.Health;
import dev.netmoor.model.net.IpAddress;
import dev.netmoor.model.resource.Scope;
import dev.netmoor.model.resource.dns.HostHostsBlock;
import dev.netmoor.policies.TestHost;
import java.util.List;
import org.junit.jupiter.api.Test;

class DnsZonesTest {
    private final TestHost host = new TestHost().network("shop", "").network("sealed", "internal");

    @Test
    void theOwnProjectWinsAndOthersGoByTheirFullName() {
        host.run("shop-app-1").service("shop", "app", 1).on("shop");
        host.run("common-db-1").service("common", "db", 1).on("shop").alias("db");
        host.run("shop-db-1").service("shop", "db", 1).on("shop").alias("db", "Postgres");

        assertThat(List.of("db", "tasks.db", "db-1", "postgres", "db.shop"))
                .allSatisfy(name -> assertThat(lookUp("id1", name)).containsExactly("172.18.0.4"));
        assertThat(lookUp("id1", "db.common")).containsExactly("172.18.0.3");
    }

    @Test
    void anAskerSeesOnlyItsNetworksAndLinks() {
        host.run("app", "netmoor.links=db:database, absent:cache");
        host.run("other");
        host.run("db").on("shop");
        host.run("stranger").on("shop");
        host.run("cache");

        assertThat(zone("id1").names())
                .containsKeys("app", "other", "db", "database")
                .doesNotContainKey("stranger");
        assertThat(zone("id1").pointers()).containsValue("db").doesNotContainValue("stranger");
        assertThat(lookUp("id1", "cache"))
                .as("a pending link's alias is nobody else's")
                .isEmpty();
        assertThat(zone("id2").names()).doesNotContainKeys("db", "database");
    }

    @Test
    void aVirtualIpIsForThoseWhoCanReachItAndInternalNetworksGetNoForwarding() {
        host.policy("services: {web: {vip: 10.96.0.10, ports: 80}}");
        host.run("one", "netmoor.service=web").on("shop", "sealed");
        host.run("two", "netmoor.service=web").on("shop", "sealed").being(Health.PAUSED);
        host.run("app").on("shop");
        host.run("inmate").on("sealed");

        assertThat(lookUp("id3", "web")).containsExactly("10.96.0.10");
        assertThat(lookUp("id3", "tasks.web")).containsExactly("172.18.0.2");
        assertThat(lookUp("id3", "web-2")).containsExactly("172.18.0.3");
        assertThat(lookUp("id4", "web")).containsExactly("172.19.0.2");
        assertThat(List.of(zone("id3").forwards(), zone("id4").forwards())).containsExactly(true, false);
    }

    @Test
    void noContainerTakesARealNameInTheHostsOwnFile() {
        host.policy("host: {hosts-file: /etc/hosts}");
        List.of("db", "example.com", "localhost").forEach(host::run);

        assertThat(host.desired()
                        .in(Scope.HOST, HostHostsBlock.class)
                        .get(0)
                        .block()
                        .entries())
                .map(Object::toString)
                .containsExactly(
                        "172.17.0.2 db.netmoor.internal db",
                        "172.17.0.3 example.com.netmoor.internal",
                        "172.17.0.4 localhost.netmoor.internal");
    }

    private Zone zone(String id) {
        return DnsZones.cached().apply(host.inventory()).ofContainer(id).orElseThrow();
    }

    private List<String> lookUp(String id, String name) {
        return zone(id).names().get(name).addresses().stream()
                .map(IpAddress::toString)
                .toList();
    }
}

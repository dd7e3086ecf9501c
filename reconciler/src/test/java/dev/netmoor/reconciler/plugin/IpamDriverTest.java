package dev.netmoor.reconciler.plugin;

import static dev.netmoor.reconciler.plugin.PluginFixture.NETWORK;
import static dev.netmoor.reconciler.plugin.PluginFixture.SUBNET;
import static dev.netmoor.reconciler.plugin.PluginFixture.id;
import static dev.netmoor.reconciler.plugin.PluginFixture.json;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.databind.JsonNode;
import dev.netmoor.model.cluster.ClusterRecord;
import dev.netmoor.model.docker.Endpoint;
import dev.netmoor.model.docker.Network;
import dev.netmoor.model.net.Cidr;
import dev.netmoor.model.net.IpAddress;
import dev.netmoor.model.text.BadInputException;
import dev.netmoor.policies.driver.DockerNetworkDiff;
import dev.netmoor.policies.parse.setting.NetworkOptions;
import dev.netmoor.reconciler.loop.Report;
import dev.netmoor.store.StoreException;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import reactor.test.StepVerifier;

class IpamDriverTest {
    private PluginFixture plugin;

    @BeforeEach
    void start(@TempDir Path directory) {
        plugin = new PluginFixture(directory);
    }

    @AfterEach
    void stop() throws IOException {
        plugin.close();
    }

    @Test
    void aSubnetIsGivenOnceUntilItIsReleased() {
        plugin.host.writePolicy("pools: [{base: 10.200.0.0/23, size: 24}]");
        assertThat(requestPool("").path("Pool").asText()).isEqualTo("10.200.0.0/24");
        JsonNode second = requestPool("");
        assertThat(second.path("Pool").asText()).isEqualTo("10.200.1.0/24");
        assertThatThrownBy(() -> requestPool("")).hasMessageContaining("no IPv4 subnet is left");

        plugin.reply(plugin.addresses().releasePool(second));

        assertThat(requestPool("")).isEqualTo(second);
    }

    @Test
    void aSubnetIsOfTheFamilyThatWasAskedFor() {
        assertThat(requestPool("'V6': true").path("Pool").asText()).matches("fd.*::/64");
    }

    @Test
    void aStatedSubnetLosesItsHostBitsAndMustNotOverlapANetwork() {
        assertThat(requestPool("'Pool': '10.40.0.5/24'").path("Pool").asText()).isEqualTo("10.40.0.0/24");
        assertThatThrownBy(() -> requestPool("'Pool': '172.17.4.0/24'"))
                .isInstanceOf(BadInputException.class)
                .hasMessageContaining("overlaps the network bridge");
    }

    @ParameterizedTest
    @CsvSource(
            quoteCharacter = '"',
            value = {"'Pool': '10.40.0.0/33'", "'Pool': 'lan'", "\"'Pool': '10.40.0.0/24', 'SubPool': '10.40.0.128'\""})
    void aSubnetOrRangeThatCannotBeReadIsRefusedAndNotReplacedByAnother(String fields) {
        assertThatThrownBy(() -> requestPool(fields))
                .isInstanceOf(BadInputException.class)
                .hasMessageContaining("is not a subnet");
    }

    @Test
    void addressesComeFromThePoolsRange() {
        String pool = requestPool("'Pool': '10.40.0.0/24', 'SubPool': '10.40.0.128/31'")
                .path("PoolID")
                .asText();
        plugin.createNetwork(NETWORK, "10.40.0.0/24", Map.of());

        assertThat(plugin.requestAddress(pool, "")).isEqualTo("10.40.0.128/24");
        assertThat(plugin.requestAddress(pool, "")).isEqualTo("10.40.0.129/24");
        assertThatThrownBy(() -> plugin.requestAddress(pool, "")).hasMessageContaining("no IPv4 address left");
    }

    @Test
    void theGatewayIsTheFirstAddressUnlessItIsStatedAndNeedsNoNetworkYet() {
        String gateway = "'Options': {'RequestAddressType': 'com.docker.network.gateway'}";

        assertThat(plugin.requestAddress(SUBNET, gateway)).isEqualTo("10.40.0.1/29");
        assertThat(plugin.requestAddress(SUBNET, gateway + ", 'Address': '10.40.0.6'"))
                .isEqualTo("10.40.0.6/29");
        assertThatThrownBy(plugin::requestAddress).hasMessageContaining("knows no network");
    }

    @Test
    void eachAddressIsGivenOnceUntilItIsReleased() {
        plugin.createNetwork();
        assertThat(Stream.generate(plugin::requestAddress).limit(5))
                .containsExactly("10.40.0.2/29", "10.40.0.3/29", "10.40.0.4/29", "10.40.0.5/29", "10.40.0.6/29");
        assertThatThrownBy(plugin::requestAddress).hasMessageContaining("no IPv4 address left");

        release("10.40.0.4");

        assertThat(plugin.requestAddress()).isEqualTo("10.40.0.4/29");
    }

    @Test
    void aLateReleaseDoesNotFreeTheAddressOfAnEndpoint() {
        plugin.createNetwork();
        plugin.createEndpoint(id('a'), plugin.requestAddress());

        release("10.40.0.2");

        assertThat(plugin.requestAddress()).isEqualTo("10.40.0.3/29");
    }

    @ParameterizedTest
    @CsvSource({
        "10.40.0.5, is taken",
        "10.40.0.1, is the gateway",
        "10.40.0.7, an end of its subnet",
        "10.41.0.2, is in no subnet",
        "10.40.0.256, is not an IP address"
    })
    void aStatedAddressIsGivenOrRefusedAndNeverReplacedByAnother(String address, String reason) {
        plugin.createNetwork();
        assertThat(plugin.requestAddress(SUBNET, "'Address': '10.40.0.5'")).isEqualTo("10.40.0.5/29");

        assertThatThrownBy(() -> plugin.requestAddress(SUBNET, "'Address': '" + address + "'"))
                .isInstanceOf(BadInputException.class)
                .hasMessageContaining(reason);
    }

    @Test
    void whatWasGivenIsKnownAfterARestartWhileDockerDoesNotAnswer() {
        plugin.createNetwork();
        plugin.requestAddress();

        plugin.host.restartWithoutDocker();

        assertThat(plugin.requestAddress()).isEqualTo("10.40.0.3/29");
    }

    @Test
    void anAddressThatCannotBeStoredIsNotGiven() {
        plugin.createNetwork();

        plugin.host.fillTheDisk();
        assertThatThrownBy(plugin::requestAddress).isInstanceOf(StoreException.class);
        plugin.host.endFaults();

        assertThat(plugin.requestAddress()).isEqualTo("10.40.0.2/29");
    }

    @Test
    void aNameThatDockerTellsGetsItsAddressBackAndAnotherNameDoesNot() {
        haveWebComeAndGo();

        assertThat(plugin.requestAddress(SUBNET, "'Options': {'com.docker.network.endpoint.name': 'other'}"))
                .isEqualTo("10.40.0.3/29");
        assertThat(plugin.requestAddress(SUBNET, "'Options': {'com.docker.network.endpoint.name': 'web'}"))
                .isEqualTo("10.40.0.2/29");
    }

    @Test
    void aNameThatDockerDoesNotTellIsThatOfTheContainerThatItHasLocked() throws IOException {
        haveWebComeAndGo();
        assertThat(plugin.requestAddress()).as("while Docker serves no API").isEqualTo("10.40.0.3/29");
        plugin.engine.starts("other", NETWORK, id('b'), Map.of());
        assertThat(plugin.requestAddress()).isEqualTo("10.40.0.4/29");

        plugin.engine.starts("web", NETWORK, id('c'), Map.of());

        assertThat(plugin.requestAddress()).isEqualTo("10.40.0.2/29");
    }

    @Test
    void anAddressThatAnotherHostCouldUseIsGivenOnceEtcdHasGrantedIt() {
        String pool = createOverlay();

        assertThat(plugin.requestAddress(pool, "'Address': '10.45.0.9'")).isEqualTo("10.45.0.9/16");

        assertThat(plugin.host.flush().inventory().cluster().all(ClusterRecord.AddressClaim.class))
                .map(ClusterRecord.AddressClaim::address)
                .containsExactly(IpAddress.parse("10.45.0.9"));
    }

    @Test
    void anAddressThatEtcdNeverGrantsIsRefusedAndNotKept() {
        String pool = createOverlay();
        plugin.host.etcdGrants(false);

        StepVerifier.withVirtualTime(
                        () -> plugin.addresses().requestAddress(json("{'PoolID': '%s', 'Address': '10.45.0.9'}", pool)))
                .thenAwait(Duration.ofSeconds(10))
                .expectErrorSatisfies(
                        refusal -> assertThat(refusal).hasMessageContaining("etcd did not grant 10.45.0.9"))
                .verify(Duration.ofMinutes(1));

        plugin.host.etcdGrants(true);
        assertThat(plugin.requestAddress(pool, "'Address': '10.45.0.9'")).isEqualTo("10.45.0.9/16");
    }

    private JsonNode requestPool(String fields) {
        return plugin.reply(plugin.addresses().requestPool(json("{%s}", fields)));
    }

    private void release(String address) {
        plugin.reply(plugin.addresses().releaseAddress(json("{'PoolID': '%s', 'Address': '%s'}", SUBNET, address)));
    }

    private void haveWebComeAndGo() {
        plugin.createNetwork();
        plugin.host.run(
                "web",
                new Endpoint(
                        NETWORK,
                        null,
                        List.of(IpAddress.parse("10.40.0.2")),
                        List.of(),
                        id('a'),
                        null,
                        Endpoint.Stage.PRESENT));
        plugin.host.remove("web");
    }

    /** Creates the network as Docker does at the daemon's request, and returns its pool. */
    private String createOverlay() {
        plugin.host.writePolicy("""
                cluster: {etcd: 'http://192.0.2.2:2379', node: a, address: 192.0.2.1}
                networks: {flat: {type: overlay, subnets: 10.45.0.0/16}}""");
        plugin.host.etcdGrants(true);
        Report report = plugin.host.flush();
        Network network = DockerNetworkDiff.of(
                        report.inventory(), report.desired().docker())
                .toCreate()
                .get(0)
                .network();
        Cidr pool = network.blocks().get(0);
        plugin.createNetwork(NETWORK, pool.toString(), NetworkOptions.of(network));
        return pool.toString();
    }
}

package dev.netmoor.reconciler.plugin;

import static dev.netmoor.reconciler.plugin.PluginFixture.NETWORK;
import static dev.netmoor.reconciler.plugin.PluginFixture.SUBNET;
import static dev.netmoor.reconciler.plugin.PluginFixture.id;
import static dev.netmoor.reconciler.plugin.PluginFixture.json;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.databind.JsonNode;
import dev.netmoor.model.docker.Endpoint;
import dev.netmoor.model.resource.Kind;
import dev.netmoor.model.resource.Subsystem;
import dev.netmoor.model.text.BadInputException;
import dev.netmoor.reconciler.source.docker.DockerException;
import dev.netmoor.store.StoreException;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Map;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

class NetworkDriverTest {
    private static final String PORT_8080 =
            "'com.docker.network.portmap': [{'Proto': 6, 'Port': 80, 'HostIP': '', 'HostPort': 8080, 'HostPortEnd': 8080}]";
    private static final Map<String, String> GUARDED = Map.of("netmoor.allow", "none");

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
    void aNetworkIsInTheKernelFromItsCreationUntilItsDeletionAndEitherCanBeRepeated() {
        plugin.createNetwork();
        plugin.createNetwork();
        assertThat(plugin.host.held(Kind.DEVICE)).hasSize(1);
        assertThat(plugin.host.held(Kind.ADDRESS)).singleElement().asString().contains("10.40.0.1/29");

        deleteNetwork();
        deleteNetwork();

        assertThat(plugin.host.held(Kind.DEVICE)).isEmpty();
        assertThat(plugin.host.held(Kind.ADDRESS)).isEmpty();
    }

    @ParameterizedTest
    @CsvSource({
        "10.40.0.0/29, mut, 1400, is not an option",
        "10.40.0.0/29, mtu, 12, is not an MTU",
        "10.40.0.0/29, parent, eth0, are for macvlan and ipvlan",
        "172.17.9.0/24, mtu, 1400, overlaps"
    })
    void aNetworkThatCannotWorkIsRefusedAndLeavesNothing(String subnet, String option, String value, String reason) {
        assertThatThrownBy(() -> plugin.createNetwork(NETWORK, subnet, Map.of(option, value)))
                .isInstanceOf(BadInputException.class)
                .hasMessageContaining(reason);

        assertThat(plugin.host.held(Kind.DEVICE)).isEmpty();
    }

    @Test
    void aNetworkThatTheKernelRefusesIsRefusedAndItsSubnetIsFreeAgain() {
        plugin.host.refuseWritesTo(Subsystem.ADDRESSES);
        assertThatThrownBy(plugin::createNetwork).hasMessageContaining("an injected fault");
        assertThat(plugin.host.held(Kind.DEVICE)).isEmpty();

        plugin.host.endFaults();
        plugin.createNetwork(id('f'), SUBNET, Map.of());

        assertThat(plugin.host.held(Kind.ADDRESS)).hasSize(1);
    }

    @Test
    void aNetworkThatCannotBeStoredIsNotMade() {
        plugin.host.fillTheDisk();

        assertThatThrownBy(plugin::createNetwork).isInstanceOf(StoreException.class);

        assertThat(plugin.host.held(Kind.DEVICE)).isEmpty();
    }

    @Test
    void anEndpointIsToldItsMacUnlessItStatedOneAndARepeatedCallGetsTheSame() {
        plugin.createNetwork();
        JsonNode first = plugin.createEndpoint(id('a'), "10.40.0.2/29");
        assertThat(first.at("/Interface/MacAddress").asText()).matches("(\\p{XDigit}{2}:){5}\\p{XDigit}{2}");
        assertThat(plugin.createEndpoint(id('a'), "10.40.0.2/29")).isEqualTo(first);

        JsonNode stated = plugin.reply(plugin.networks().createEndpoint(json("""
                {'NetworkID': '%s', 'EndpointID': '%s',
                 'Interface': {'Address': '10.40.0.3/29', 'MacAddress': '02:00:00:00:00:07'}}""", NETWORK, id('b'))));

        assertThat(stated).isEmpty();
    }

    @Test
    void anEndpointIsRefusedOnAnUnknownNetworkAndAtAnotherOnesAddress() {
        assertThatThrownBy(() -> plugin.createEndpoint(id('a'), "10.40.0.2/29"))
                .hasMessageContaining("does not know that network");
        plugin.createNetwork();
        plugin.createEndpoint(id('a'), "10.40.0.2/29");

        assertThatThrownBy(() -> plugin.createEndpoint(id('b'), "10.40.0.2/29")).hasMessageContaining("is taken");
    }

    @Test
    void aJoinIsAnsweredWithItsDevicePortsAndFirewallInTheKernel() throws IOException {
        plugin.createNetwork();
        prepare("web", 'a', Map.of("netmoor.allow", "none", "netmoor.routes", "10.8.0.0/24 via host"));

        // The kernel is read at the moment of the reply, before a later pass could add anything that is missing.
        JsonNode reply =
                plugin.reply(plugin.networks().join(call('a', PORT_8080)).doOnNext(given -> {
                    assertThat(plugin.host.held(Kind.PORT)).containsExactly("port 0.0.0.0:8080/tcp -> 10.40.0.2:80");
                    assertThat(plugin.host.held(Kind.DEFAULT_DENY))
                            .singleElement()
                            .asString()
                            .contains("10.40.0.2");
                }));

        assertThat(plugin.host.held(Kind.DEVICE)).anyMatch(device -> device.contains("vethnmaaaaaaaaa"));
        assertThat(reply.path("InterfaceName")).isEqualTo(json("{'SrcName': 'nmparkaaaaaaaaa', 'DstPrefix': 'eth'}"));
        assertThat(reply.path("Gateway").asText()).isEqualTo("10.40.0.1");
        assertThat(reply.path("StaticRoutes"))
                .containsExactly(json("{'Destination': '10.8.0.0/24', 'RouteType': 0, 'NextHop': '10.40.0.1'}"));
        assertThat(plugin.reply(plugin.networks().join(call('a', PORT_8080))))
                .as("a repeated call")
                .isEqualTo(reply);
    }

    @Test
    void aLabelThatCameWithTheImagePublishesNothing() throws IOException {
        plugin.createNetwork();
        prepare("web", 'a', Map.of("netmoor.publish", "22:22"));

        join('a', PORT_8080);

        assertThat(plugin.host.held(Kind.PORT)).singleElement().asString().contains(":8080/");
    }

    @Test
    void aGuardedContainerDoesNotStartWhileTheKernelRefusesItsRules() throws IOException {
        plugin.createNetwork();
        prepare("web", 'a', GUARDED);

        plugin.host.refuseWritesTo(Subsystem.NFTABLES);
        assertThatThrownBy(() -> join('a', "")).isInstanceOf(BadInputException.class);
        plugin.host.endFaults();

        prepare("web", 'b', GUARDED);
        join('b', "");
        assertThat(plugin.host.held(Kind.DEFAULT_DENY)).anyMatch(guard -> guard.contains("10.40.0.3"));
    }

    @Test
    void aContainerWhoseFirewallCannotBeReadDoesNotStartAndKeepsNoPort() throws IOException {
        plugin.createNetwork();
        prepare("web", 'a', Map.of("netmoor.allow", "80 form any"));

        assertThatThrownBy(() -> join('a', PORT_8080)).hasMessageContaining("label netmoor.allow");

        assertThat(plugin.host.held(Kind.PORT)).isEmpty();
    }

    @ParameterizedTest
    @EnumSource(names = {"LEAVING", "GONE"})
    void aPortIsRefusedToAnotherContainerUntilItsOwnerHasLeft(Endpoint.Stage stage) throws IOException {
        plugin.createNetwork();
        prepare("web", 'a', Map.of());
        join('a', PORT_8080);
        prepare("rival", 'b', Map.of());
        assertThatThrownBy(() -> join('b', PORT_8080)).hasMessageContaining("web has the port");

        plugin.reply(plugin.networks()
                .withdraw(call('a', ""), stage)
                .doOnNext(given -> assertThat(plugin.host.held(Kind.PORT)).isEmpty()));

        plugin.createEndpoint(id('c'), "10.40.0.4/29");
        plugin.engine.starts("heir", NETWORK, id('c'), Map.of());
        join('c', PORT_8080);
        assertThat(plugin.host.held(Kind.PORT)).containsExactly("port 0.0.0.0:8080/tcp -> 10.40.0.4:80");
    }

    @Test
    void anAddressIsFreeOnceItsEndpointIsDeletedAndNotWhenItHasOnlyLeft() throws IOException {
        plugin.createNetwork();
        prepare("web", 'a', Map.of());
        join('a', "");

        plugin.reply(plugin.networks().withdraw(call('a', ""), Endpoint.Stage.LEAVING));
        assertThat(plugin.requestAddress()).isEqualTo("10.40.0.3/29");
        plugin.reply(plugin.networks().withdraw(call('a', ""), Endpoint.Stage.GONE));

        assertThat(plugin.requestAddress()).isEqualTo("10.40.0.2/29");
        assertThat(plugin.host.held(Kind.DEVICE)).as("the bridge alone").hasSize(1);
    }

    @Test
    void anUnknownEndpointCannotJoinButCanAlwaysBeDeleted() {
        plugin.createNetwork();

        assertThatThrownBy(() -> join('a', "")).hasMessageContaining("does not know that endpoint");

        assertThat(plugin.reply(plugin.networks().withdraw(call('a', ""), Endpoint.Stage.GONE)))
                .isEmpty();
    }

    @Test
    void aContainerThatDockerDoesNotNameThoughItAnswersDoesNotStart() throws IOException {
        plugin.createNetwork();
        prepare("web", 'a', GUARDED);
        plugin.engine.starts("other", NETWORK, id('b'), Map.of());

        assertThatThrownBy(() -> join('a', ""))
                .isInstanceOf(DockerException.class)
                .hasMessageContaining("does not say which container");
    }

    @Test
    void aContainerThatStartsBeforeDockerServesItsApiGetsItsPortsAfterARestartOfTheDaemon() {
        plugin.createNetwork();
        plugin.createEndpoint(id('a'), plugin.requestAddress());
        plugin.host.restartWithoutDocker();

        join('a', PORT_8080);

        assertThat(plugin.host.held(Kind.PORT)).containsExactly("port 0.0.0.0:8080/tcp -> 10.40.0.2:80");
    }

    /** Makes the calls that dockerd makes before the join. */
    private void prepare(String name, char endpoint, Map<String, String> labels) throws IOException {
        plugin.createEndpoint(id(endpoint), plugin.requestAddress());
        plugin.engine.starts(name, NETWORK, id(endpoint), labels);
    }

    private void join(char endpoint, String options) {
        plugin.reply(plugin.networks().join(call(endpoint, options)));
    }

    private void deleteNetwork() {
        plugin.reply(plugin.networks().deleteNetwork(json("{'NetworkID': '%s'}", NETWORK)));
    }

    private static JsonNode call(char endpoint, String options) {
        return json("{'NetworkID': '%s', 'EndpointID': '%s', 'Options': {%s}}", NETWORK, id(endpoint), options);
    }
}

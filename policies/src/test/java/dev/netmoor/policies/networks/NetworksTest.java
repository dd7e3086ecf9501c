package dev.netmoor.policies.networks;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.google.common.collect.Maps;
import dev.netmoor.model.docker.Container;
import dev.netmoor.model.docker.DockerState;
import dev.netmoor.model.docker.DriverState;
import dev.netmoor.model.docker.Endpoint;
import dev.netmoor.model.docker.Network;
import dev.netmoor.model.net.Cidr;
import dev.netmoor.model.net.Family;
import dev.netmoor.model.net.IpAddress;
import dev.netmoor.model.resource.networks.Device;
import dev.netmoor.model.resource.routes.Route;
import dev.netmoor.model.text.BadInputException;
import dev.netmoor.policies.TestHost;
import dev.netmoor.policies.driver.DriverCallHandler;
import dev.netmoor.policies.driver.DriverStatePruner;
import dev.netmoor.policies.parse.setting.NetworkOptions;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class NetworksTest {
    private static final Cidr SUBNET = Cidr.parse("10.40.0.0/28");
    private static final String ID = "0123456789abcdef".repeat(4);

    private final TestHost host = new TestHost();
    private Instant now = Instant.EPOCH;

    @Property(seed = "1", tries = 60)
    void noAddressIsGivenTwiceWhateverDockerForgetsOrRepeats(@ForAll Random random) {
        NetworksTest story = new NetworksTest();
        story.createNetwork();
        Map<String, IpAddress> endpoints = new HashMap<>();
        List<IpAddress> released = new ArrayList<>();
        endpoints.put("first", story.tryToJoin("first", true).orElseThrow());
        for (int turn = 0; turn < 60; turn++) {
            String id = "e" + turn;
            switch (random.nextInt(5)) {
                case 0, 1 ->
                    story.tryToJoin(id, random.nextInt(4) > 0).ifPresent(address -> endpoints.put(id, address));
                case 2 ->
                    story.host
                            .run("attached" + random.nextInt(4), "netmoor.networks=" + ID.substring(0, 12))
                            .on();
                case 3 ->
                    endpoints.keySet().stream().findFirst().ifPresent(gone -> {
                        story.call(handler -> handler.withdraw(gone, Endpoint.Stage.GONE));
                        released.add(endpoints.remove(gone));
                    });
                default -> released.forEach(late -> story.call(handler -> handler.release(Cidr.of(late))));
            }
            Stream<IpAddress> attached = story.host.desired().docker().containers().stream()
                    .flatMap(container -> container.endpoints().stream())
                    .flatMap(endpoint -> endpoint.addresses().stream());
            assertThat(Stream.concat(attached, endpoints.values().stream()))
                    .doesNotHaveDuplicates()
                    .allMatch(address ->
                            SUBNET.contains(address) && (address.low() & 15) > 1 && (address.low() & 15) < 15);
        }
    }

    @Test
    void whatDockerNeverCameBackForIsReclaimedButNotWhileDockerIsAway() {
        createNetwork();
        IntStream.range(0, 13).forEach(each -> tryToJoin("e" + each, each % 2 == 0));
        assertThatThrownBy(() -> call(handler -> handler.claimAddress(SUBNET, List.of(), null, null)))
                .hasMessageContaining("has no IPv4 address left");
        now = now.plus(Duration.ofMinutes(3));

        assertThat(DriverStatePruner.of(host.driverState, DockerState.EMPTY, false, now))
                .isEqualTo(host.driverState);
        assertThat(DriverStatePruner.of(host.driverState, DockerState.EMPTY, true, now))
                .isEqualTo(DriverState.EMPTY);
    }

    @Test
    void aNameGetsItsAddressBackAfterItsContainerIsMadeAnew() {
        host.policy("networks: {lan: {subnets: 10.40.0.0/24, reserved: 10.40.0.2}}");
        host.run("old", "netmoor.networks=lan").on();
        host.driverState = DriverStatePruner.withStickyAddresses(
                host.driverState, host.desired().docker());
        host.remove("old");
        host.run("new", "netmoor.networks=lan").on();
        host.run("old", "netmoor.networks=lan").on();

        assertThat(Maps.transformValues(host.desired().docker().byAddress(), Container::name))
                .isEqualTo(Map.of(IpAddress.parse("10.40.0.3"), "old", IpAddress.parse("10.40.0.4"), "new"));
    }

    @Test
    void subnetsAvoidRoutesAndNetworksUntilThePoolIsUsedUp() {
        host.policy("pools: [{base: 10.200.0.0/22, size: 24}]\nnetworks: {lan: {subnets: 10.200.1.0/25}}");
        host.routes.add(Route.via(Cidr.parse("10.200.0.7/32"), IpAddress.parse("192.0.2.2"), "tun0"));
        List<Cidr> given = new ArrayList<>();
        Runnable ask = () -> call(handler -> given.add(handler.claimSubnet(Family.IPV4, null)));

        ask.run();
        ask.run();
        assertThat(given).map(Cidr::toString).containsExactly("10.200.2.0/24", "10.200.3.0/24");
        assertThatThrownBy(ask::run).hasMessageContaining("no IPv4 subnet is left");
    }

    @Test
    void aVlanIsMadeOnlyIfNobodyElseHasAndTheMtuFollowsTheUplink() {
        host.policy(
                "networks: {lan: {type: macvlan, parent: eth0.20, subnets: 10.20.0.0/24}, back: {subnets: 10.40.0.0/24}}");
        assertThat(host.onHost(Device.class))
                .anyMatch(device -> device.equals("device eth0.20 type vlan 20 on eth0 mtu 1450 up"))
                .anyMatch(device -> device.matches("device nm-back .* mtu 1450 up"));

        host.devices.add(new Device("eth0.20", "vlan", null, 1450, true, null, null, null));
        assertThat(host.onHost(Device.class)).noneMatch(device -> device.contains("vlan"));
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            {a: {type: brigde}}                                    | did you mean "bridge"
            {a: {parent: eth0}}                                    | are for macvlan and ipvlan
            {a: {type: macvlan, icc: off}}                         | icc cannot be off
            {a: {subnets: 10.0.0.0/24, gateway: 10.0.1.1}}         | is in none of its subnets
            {a: {subnets: 10.0.0.0/24, ranges: 10.0.1.0/25}}       | is in none of its subnets
            {a: {subnets: 10.0.0.0/16}, b: {subnets: 10.0.1.0/24}} | overlaps the network a
            {a: {subnets: 'fd00::/64', mtu: 1000}}                 | IPv6 needs an MTU
            {host: {}}                                             | there is a network named host
            """)
    void mistakesAreRefusedWithTheirCure(String networks, String message) {
        assertThatThrownBy(() -> host.policy("networks: " + networks))
                .hasMessageContaining("policy.yaml:2")
                .hasMessageContaining(message);
    }

    private void createNetwork() {
        call(handler -> handler.createNetwork(
                NetworkOptions.of(Map.of()).network(ID, null, false, List.of(new Network.Subnet(SUBNET, null)))));
    }

    /** Docker asks for an address, and then may fail before it makes the endpoint. */
    private Optional<IpAddress> tryToJoin(String id, boolean goesOn) {
        try {
            DriverCallHandler handler = new DriverCallHandler(host.inventory(), now);
            IpAddress address =
                    handler.claimAddress(SUBNET, List.of(), null, null).address();
            host.driverState = handler.driverState();
            Endpoint endpoint = new Endpoint(ID, null, List.of(address), List.of(), id, null, Endpoint.Stage.CREATED);
            IntStream.range(0, goesOn ? 2 : 0).forEach(repeated -> call(next -> next.createEndpoint(endpoint)));
            return Optional.of(address).filter(made -> goesOn);
        } catch (BadInputException exhausted) {
            assertThat(exhausted).hasMessageContaining("address left");
            return Optional.empty();
        }
    }

    private void call(Consumer<DriverCallHandler> call) {
        DriverCallHandler handler = new DriverCallHandler(host.inventory(), now);
        call.accept(handler);
        host.driverState = handler.driverState();
    }
}

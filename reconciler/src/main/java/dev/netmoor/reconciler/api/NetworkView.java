package dev.netmoor.reconciler.api;

import com.fasterxml.jackson.annotation.JsonProperty;
import com.google.common.collect.ArrayListMultimap;
import com.google.common.collect.ListMultimap;
import dev.netmoor.model.docker.Container;
import dev.netmoor.model.docker.DockerState;
import dev.netmoor.model.docker.DriverConfig;
import dev.netmoor.model.docker.Network;
import dev.netmoor.model.net.Cidr;
import dev.netmoor.model.net.IpAddress;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * One of Docker's networks.
 *
 * @param type null unless netmoor is the network's driver
 * @param bridge the network's device on the host, if it has one
 * @param members all running containers on the network, with or without settings
 */
public record NetworkView(
        @JsonProperty("name") String name,
        @JsonProperty("id") String id,
        @JsonProperty("driver") String driver,
        @JsonProperty("type") DriverConfig.@Nullable Type type,
        @JsonProperty("bridge") @Nullable String bridge,
        @JsonProperty("internal") boolean internal,
        @JsonProperty("subnets") List<Cidr> subnets,
        @JsonProperty("members") List<Member> members) {

    public record Member(
            @JsonProperty("container") String container,
            @JsonProperty("addresses") List<IpAddress> addresses) {}

    static List<NetworkView> allOf(DockerState dockerState) {
        ListMultimap<String, Member> members = ArrayListMultimap.create();
        dockerState.containers().stream()
                .filter(Container::isRunning)
                .forEach(container -> container
                        .endpoints()
                        .forEach(endpoint ->
                                members.put(endpoint.networkId(), new Member(container.name(), endpoint.addresses()))));
        return dockerState.networks().stream()
                .map(network -> new NetworkView(
                        network.name(),
                        network.id(),
                        network.driver(),
                        network.driverConfig() == null
                                ? null
                                : network.driverConfig().type(),
                        network.bridge(),
                        network.internal(),
                        network.subnets().stream().map(Network.Subnet::block).toList(),
                        List.copyOf(members.get(network.id()))))
                .toList();
    }
}

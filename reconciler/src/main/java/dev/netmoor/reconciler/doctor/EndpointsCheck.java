package dev.netmoor.reconciler.doctor;

import dev.netmoor.model.docker.Network;
import dev.netmoor.model.resource.Sandbox;
import dev.netmoor.model.resource.networks.Device;
import dev.netmoor.reconciler.source.docker.DockerInfo;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * Finds the endpoints and veths that a crash of dockerd can leave behind. A stale endpoint blocks a name and an
 * address.
 */
final class EndpointsCheck extends Check {
    EndpointsCheck() {
        super("endpoints");
    }

    @Override
    Stream<Finding> faults(Facts facts) {
        DockerInfo docker = facts.docker().get();
        Set<String> running =
                docker.dockerState().sandboxes().stream().map(Sandbox::id).collect(Collectors.toSet());
        return docker.bridged().stream().flatMap(network -> {
            Map<String, String> endpoints = docker.detailsOf(network).endpoints();
            long surplus = facts.network()
                            .get()
                            .foreign(Device.class)
                            .filter(device -> isDockersVeth(device, network))
                            .count()
                    - endpoints.size();
            Stream<Finding> stale = endpoints.entrySet().stream()
                    .filter(endpoint -> !running.contains(endpoint.getKey()))
                    .map(Map.Entry::getValue)
                    .sorted()
                    .map(name -> warning(
                            "the network " + network.name() + " keeps the endpoint " + name
                                    + ", whose container does not run",
                            "run docker network disconnect --force " + network.name() + " " + name));
            return Stream.concat(
                    stale,
                    when(
                            surplus > 0,
                            warning(
                                    "the bridge of the network " + network.name() + " has " + surplus
                                            + " more veth than Docker has endpoints there",
                                    "see ip link show master " + network.bridge()
                                            + ", and delete those that lead to no container")));
        });
    }

    private static boolean isDockersVeth(Device device, Network network) {
        return Objects.equals(device.master(), network.bridge())
                && device.name().matches("veth[0-9a-f]{7}");
    }

    @Override
    String okMessage(Facts facts) {
        return "every endpoint belongs to a running container";
    }
}

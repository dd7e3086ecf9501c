package dev.netmoor.it.truth;

import com.fasterxml.jackson.databind.ObjectMapper;
import com.google.common.collect.Maps;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Collectors;

/**
 * A whole generated host, as a Compose file and a policy file.
 *
 * @param balanced the service that has the virtual IPs; empty if none has
 * @param closed the directions that {@code host.firewall} closes
 */
record GeneratedHost(
        List<GeneratedNetwork> networks, List<GeneratedService> services, String balanced, Set<String> closed) {
    /** The blocks of the list {@code @listed}. They hold the outside client, and a part of the first network. */
    static final List<String> LISTED = List.of("192.0.2.2/31", "2001:db8::2", "10.20.0.2/31", "fd00:20::/120");

    static final List<String> VIRTUAL_IPS = List.of("10.96.0.10", "fd00:96::10");
    static final int BALANCED_PORT = 7200;

    private static final ObjectMapper JSON = new ObjectMapper();

    Optional<GeneratedService> service(String name) {
        return services.stream().filter(service -> service.name().equals(name)).findFirst();
    }

    GeneratedHost with(GeneratedService changed) {
        return new GeneratedHost(
                networks,
                services.stream()
                        .map(service -> service.name().equals(changed.name()) ? changed : service)
                        .toList(),
                balanced,
                closed);
    }

    /** Returns a host with only these services, the services that share their namespaces, and their gateway. */
    GeneratedHost only(Set<String> names) {
        var owners = new HashSet<String>();
        for (var service : services) {
            if (names.contains(service.name())) {
                owners.add(service.owner());
                if (!service.items("routes").isEmpty()) {
                    owners.add(GeneratedService.GATEWAY);
                }
            }
        }
        var kept = services.stream()
                .filter(service -> owners.contains(service.owner()))
                .toList();
        return new GeneratedHost(networks, kept, owners.contains(balanced) ? balanced : "", closed);
    }

    String composeFile() {
        var used = networks.stream()
                .filter(network ->
                        services.stream().anyMatch(service -> service.networks().contains(network.name())))
                .toList();
        return "name: truth\n"
                + section("networks", used, network -> network.name() + ": " + json(network.inCompose()))
                + section("services", services, service -> service.name() + ": " + json(service.inCompose()));
    }

    String policyFile() {
        var stated = services.stream()
                .filter(service -> service.inPolicy() && !service.settings().isEmpty())
                .toList();
        var balancer = Map.of(
                "vip", VIRTUAL_IPS, "ports", List.of("80/tcp", "80/udp"), "publish", List.of(BALANCED_PORT + ":80"));
        return "version: 1\n"
                + "lists: " + json(Map.of("listed", LISTED)) + "\n"
                + "host: " + json(Map.of("firewall", Maps.toMap(closed, direction -> "closed"))) + "\n"
                + section("containers", stated, GeneratedService::inPolicyFile)
                + section(
                        "services",
                        balanced.isEmpty() ? List.of() : List.of(balanced),
                        name -> name + ": " + json(balancer));
    }

    private static <T> String section(String key, List<T> entries, Function<T, String> line) {
        return entries.isEmpty()
                ? ""
                : entries.stream().map(line).collect(Collectors.joining("\n  ", key + ":\n  ", "\n"));
    }

    /** JSON is valid YAML, and keeps each entry on one line. */
    static String json(Object value) {
        return JSON.valueToTree(value).toString();
    }
}

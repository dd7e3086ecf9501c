package dev.netmoor.reconciler.source.docker;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.JsonNode;
import dev.netmoor.model.docker.GatewayModes;
import dev.netmoor.model.docker.Network;
import dev.netmoor.model.net.Cidr;
import dev.netmoor.model.resource.Marks;
import dev.netmoor.policies.parse.setting.NetworkOptions;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.Set;

/** Reads one entry of the network list. */
final class NetworkReader {
    private static final String OPTION = "com.docker.network.bridge.";
    private static final Set<String> FALSE = Set.of("0", "f", "false");

    private NetworkReader() {}

    static Network read(JsonNode reply) {
        String id = reply.path("Id").asText();
        String driver = reply.path("Driver").asText("");
        JsonNode options = reply.path("Options");
        List<Network.Subnet> subnets = JsonFields.items(reply.at("/IPAM/Config"))
                .flatMap(pool -> subnetOf(pool).stream())
                .toList();
        Optional<Network> own = driver.equals(Marks.NAME) ? own(reply, subnets) : Optional.empty();
        if (own.isPresent()) {
            return own.get();
        }
        String bridge = JsonFields.text(options.path(OPTION + "name"))
                .orElse("br-" + id.substring(0, Math.min(12, id.length())));
        boolean masquerade = isOn(options.path(OPTION + "enable_ip_masquerade"));
        GatewayModes modes =
                GatewayModes.fromOptions(name -> options.path(OPTION + name).asText(""), masquerade);
        return new Network(
                id,
                reply.path("Name").asText(""),
                driver,
                driver.equals("bridge") ? bridge : null,
                reply.path("Internal").asBoolean(),
                isOn(options.path(OPTION + "enable_icc")),
                masquerade ? modes.translated() : List.of(),
                subnets,
                null,
                modes);
    }

    /** Returns nothing if this release cannot parse the network's options. */
    private static Optional<Network> own(JsonNode reply, List<Network.Subnet> subnets) {
        List<JsonNode> pools = JsonFields.items(reply.at("/IPAM/Config")).toList();
        List<Cidr> ranges = pools.stream()
                .flatMap(pool -> JsonFields.parsed(pool.path("IPRange").asText(""), Cidr::parse).stream())
                .toList();
        List<Cidr> reserved = pools.stream()
                .flatMap(pool -> JsonFields.items(pool.path("AuxiliaryAddresses")))
                .flatMap(address -> JsonFields.address(address).stream())
                .map(Cidr::of)
                .toList();
        return JsonFields.parsed(
                        reply.path("Id").asText(),
                        id -> NetworkOptions.of(JsonFields.strings(reply.path("Options")))
                                .network(
                                        id,
                                        reply.path("Name").asText(""),
                                        reply.path("Internal").asBoolean(),
                                        subnets))
                .map(network -> network.with(requireNonNull(network.driverConfig())
                        .addressedBy(reply.at("/IPAM/Driver").asText().equals(Marks.NAME), ranges, reserved)));
    }

    private static boolean isOn(JsonNode option) {
        return !FALSE.contains(option.asText("").toLowerCase(Locale.ROOT));
    }

    /** Docker returns a subnet as the user typed it, including any host bits. */
    private static Optional<Network.Subnet> subnetOf(JsonNode pool) {
        String length = pool.path("Subnet").asText("").replaceFirst(".*/", "");
        return JsonFields.address(pool.path("Subnet"))
                .filter(address -> length.matches("[0-9]{1,3}")
                        && Integer.parseInt(length) <= address.family().bits())
                .map(address -> new Network.Subnet(
                        new Cidr(address, Integer.parseInt(length)),
                        JsonFields.address(pool.path("Gateway")).orElse(null)));
    }
}

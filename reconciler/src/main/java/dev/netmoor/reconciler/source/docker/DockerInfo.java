package dev.netmoor.reconciler.source.docker;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.JsonNode;
import dev.netmoor.model.docker.DockerState;
import dev.netmoor.model.docker.Network;
import dev.netmoor.model.net.Cidr;
import java.net.URI;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;

/**
 * The facts about dockerd that {@code netmoor doctor} needs and the loop does not.
 *
 * @param firewall the back end, such as "iptables" or "nftables+firewalld"; engines that report none use iptables
 * @param pools the address pools, or none if dockerd uses its built-in ones
 * @param details the details of each network that has a bridge, by ID
 */
public record DockerInfo(
        DockerState dockerState,
        boolean rootless,
        String firewall,
        List<Pool> pools,
        Map<String, Details> details,
        List<OciRuntime> runtimes) {
    private static final int DEFAULT_MTU = 1500;

    /** An entry of dockerd's {@code runtimes}. */
    public record OciRuntime(String name, String path, List<String> arguments, boolean isDefault) {}

    /** A block that Docker divides into subnets of one prefix length. */
    public record Pool(Cidr base, int length) {}

    /**
     * The details of one network.
     *
     * @param endpoints the name of each endpoint, by its container's ID
     */
    public record Details(int mtu, Map<String, String> endpoints) {}

    /** Throws {@link DockerException} if dockerd cannot be reached. */
    public static DockerInfo read(URI host) {
        DockerState docker =
                requireNonNull(DockerSource.readOnce(host, DockerState.EMPTY).dockerState());
        try (Transport transport = new Transport(host, DockerSource.Timing.DEFAULT.timeout())) {
            String prefix =
                    requireNonNull(EngineApi.negotiate(transport).block()).prefix();
            JsonNode info =
                    requireNonNull(transport.get(prefix + "/info").single().block());
            Map<String, Details> details = new HashMap<>();
            docker.networks().stream()
                    .filter(network -> network.bridge() != null && !network.isNetmoorNetwork())
                    .forEach(network -> transport
                            .get(prefix + "/networks/" + network.id())
                            .blockOptional()
                            .ifPresent(reply -> details.put(network.id(), detailsOf(reply))));
            return of(docker, info, details);
        }
    }

    static DockerInfo of(DockerState docker, JsonNode info, Map<String, Details> details) {
        return new DockerInfo(
                docker,
                JsonFields.items(info.path("SecurityOptions"))
                        .anyMatch(option -> option.asText().equals("name=rootless")),
                info.at("/FirewallBackend/Driver").asText("iptables"),
                JsonFields.items(info.path("DefaultAddressPools"))
                        .flatMap(pool -> JsonFields.parsed(pool.path("Base").asText(""), Cidr::parse)
                                .map(base -> new Pool(base, pool.path("Size").asInt()))
                                .stream())
                        .toList(),
                details,
                info.path("Runtimes")
                        .propertyStream()
                        .map(runtime -> new OciRuntime(
                                runtime.getKey(),
                                runtime.getValue().path("path").asText(""),
                                JsonFields.items(runtime.getValue().path("runtimeArgs"))
                                        .map(JsonNode::asText)
                                        .toList(),
                                runtime.getKey()
                                        .equals(info.path("DefaultRuntime").asText())))
                        .toList());
    }

    private static Details detailsOf(JsonNode network) {
        JsonNode options = network.path("Options");
        int mtu = options.path("com.docker.network.driver.mtu").asInt();
        return new Details(
                mtu > 0 ? mtu : DEFAULT_MTU,
                network.path("Containers")
                        .propertyStream()
                        .collect(Collectors.toMap(
                                Map.Entry::getKey,
                                endpoint -> endpoint.getValue().path("Name").asText())));
    }

    public boolean usesNftables() {
        return firewall.startsWith("nftables");
    }

    /** Returns the networks that have a bridge on the host. */
    public List<Network> bridged() {
        return dockerState.networks().stream()
                .filter(network -> details.containsKey(network.id()))
                .toList();
    }

    public Details detailsOf(Network bridged) {
        return requireNonNull(details.get(bridged.id()));
    }
}

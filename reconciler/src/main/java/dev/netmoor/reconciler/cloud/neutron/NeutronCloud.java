package dev.netmoor.reconciler.cloud.neutron;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.JsonNode;
import com.google.common.base.Ascii;
import com.google.common.base.Stopwatch;
import com.google.common.collect.ImmutableSetMultimap;
import com.google.common.collect.SetMultimap;
import dev.netmoor.model.docker.DockerState;
import dev.netmoor.model.docker.Network;
import dev.netmoor.model.docker.NeutronState;
import dev.netmoor.model.inventory.Inventory;
import dev.netmoor.model.net.Cidr;
import dev.netmoor.model.net.Family;
import dev.netmoor.model.net.IpAddress;
import dev.netmoor.model.net.Mac;
import dev.netmoor.model.problem.Problem;
import dev.netmoor.model.problem.ProblemCode;
import dev.netmoor.model.problem.Provenance;
import dev.netmoor.model.resource.Marks;
import dev.netmoor.model.settings.PolicyFile;
import dev.netmoor.model.text.Text;
import dev.netmoor.reconciler.cloud.Cloud;
import dev.netmoor.reconciler.cloud.CloudException;
import dev.netmoor.reconciler.loop.Loop;
import dev.netmoor.reconciler.loop.Report;
import dev.netmoor.reconciler.plan.CloudAction;
import dev.netmoor.reconciler.plan.CloudState;
import dev.netmoor.store.StoreException;
import java.net.URLEncoder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletionException;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** This host's ports in Neutron. A port is this host's if it has netmoor's owner and this host's device ID, which it gets as it is made. */
public final class NeutronCloud implements Cloud {
    /** Neutron's Linux bridge agent would leave the plugging to Nova if this began with "compute:". */
    private static final String OWNER = "netmoor:container";

    private static final int LONGEST_TAG = 60;
    private static final Duration NETWORKS_LAST = Duration.ofSeconds(10);

    private record Connection(PolicyFile.OpenStack settings, String host, NeutronApi api) {
        String deviceId() {
            return Marks.NAME + "-" + host;
        }
    }

    private final String hostname;
    private final Map<String, String> environment;
    private final Loop loop;
    private @Nullable Connection connection;
    private boolean usesOpenVswitch;

    /** The last read. A start takes several, and most of them need only the ports. */
    private @Nullable NeutronView lastView;

    private final Stopwatch sinceNetworksWereRead = Stopwatch.createStarted();

    private NeutronCloud(String hostname, Map<String, String> environment, Loop loop) {
        this.hostname = hostname;
        this.environment = environment;
        this.loop = loop;
        // An earlier daemon may have left a device plugged.
        this.usesOpenVswitch =
                Files.exists(Path.of(environment.getOrDefault("OVS_RUNDIR", "/run/openvswitch"), "db.sock"));
    }

    public static Cloud open(String hostname, Map<String, String> environment, Loop loop) {
        return new NeutronCloud(hostname, environment, loop);
    }

    @Override
    public CloudState read(Inventory inventory) {
        PolicyFile.OpenStack settings = requireNonNull(inventory.policy().openStack());
        if (connection == null || !connection.settings().equals(settings)) {
            connection = new Connection(
                    settings,
                    Objects.requireNonNullElse(settings.host(), hostname),
                    new NeutronApi(() -> CloudsFile.read(settings.cloud(), environment)));
        }
        NeutronApi api = connection.api();
        String deviceId = connection.deviceId();
        List<NeutronView.Port> ports = api
                .list("ports", Map.of("device_owner", OWNER, "device_id", deviceId, "project_id", api.project()))
                .stream()
                // Neutron ignores a filter that it does not know.
                .filter(port -> port.path("device_owner").asText().equals(OWNER)
                        && port.path("device_id").asText().equals(deviceId))
                .map(NeutronCloud::portOf)
                .toList();
        usesOpenVswitch |= ports.stream().anyMatch(port -> port.binding().type().equals(NeutronPlanner.OPEN_VSWITCH));
        Set<String> plugged = usesOpenVswitch ? OpenVswitch.plugged() : Set.of();
        // A group may have been made a moment before the container that names it.
        boolean hasNewPort = ports.stream()
                .anyMatch(port -> port.binding().host().isEmpty()
                        && (lastView == null || !lastView.ports().contains(port)));
        if (lastView != null
                && lastView.suits(inventory)
                && sinceNetworksWereRead.elapsed().compareTo(NETWORKS_LAST) < 0) {
            lastView = lastView.with(ports, hasNewPort ? groups(api) : lastView.groups(), plugged);
            return lastView;
        }
        List<Problem> problems = new ArrayList<>();
        Set<String> references = NeutronView.referencesIn(inventory);
        List<NeutronState.NeutronNetwork> networks = references.stream()
                .sorted()
                .flatMap(reference -> network(api, reference, problems).stream())
                .toList();
        lastView = new NeutronView(
                settings,
                connection.host(),
                references,
                networks,
                ports,
                ports.isEmpty() ? ImmutableSetMultimap.of() : groups(api),
                plugged,
                problems);
        sinceNetworksWereRead.reset().start();
        return lastView;
    }

    private static SetMultimap<String, String> groups(NeutronApi api) {
        ImmutableSetMultimap.Builder<String, String> groups = ImmutableSetMultimap.builder();
        for (JsonNode group : api.list("security-groups", Map.of("project_id", api.project()))) {
            String id = group.path("id").asText();
            groups.put(group.path("name").asText(), id).put(id, id);
        }
        return groups.build();
    }

    private static Optional<NeutronState.NeutronNetwork> network(
            NeutronApi api, String reference, List<Problem> problems) {
        List<JsonNode> found =
                api.list("networks", Map.of(reference.matches("[0-9a-f]{8}-[0-9a-f-]{27}") ? "id" : "name", reference));
        if (found.size() != 1) {
            problems.add(Provenance.NEUTRON.error(
                    ProblemCode.CLOUD_REFUSED,
                    "Neutron has " + (found.isEmpty() ? "no" : "more than one") + " network " + Text.quoted(reference),
                    found.isEmpty() ? "correct neutron-network" : "state its ID as neutron-network"));
            return Optional.empty();
        }
        String id = found.get(0).path("id").asText();
        List<Network.Subnet> subnets = api.list("subnets", Map.of("network_id", id, "ip_version", "4")).stream()
                .map(subnet -> new Network.Subnet(
                        Cidr.parse(subnet.path("cidr").asText()),
                        IpAddress.tryParse(subnet.path("gateway_ip").asText("")).orElse(null)))
                .sorted(Comparator.comparing(subnet -> subnet.block().network()))
                .toList();
        if (subnets.isEmpty()) {
            problems.add(Provenance.NEUTRON.error(
                    ProblemCode.CLOUD_REFUSED,
                    "the Neutron network " + Text.quoted(reference) + " has no IPv4 subnet",
                    "add one"));
            return Optional.empty();
        }
        return Optional.of(new NeutronState.NeutronNetwork(
                reference, id, subnets, found.get(0).path("mtu").asInt(1500)));
    }

    private static NeutronView.Port portOf(JsonNode port) {
        String id = port.path("id").asText();
        JsonNode details = port.path("binding:vif_details");
        return new NeutronView.Port(
                id,
                port.path("name").asText(),
                port.path("network_id").asText(),
                port.path("fixed_ips")
                        .valueStream()
                        .map(fixed -> IpAddress.parse(fixed.path("ip_address").asText()))
                        .filter(address -> address.family() == Family.IPV4)
                        .findFirst()
                        .map(address -> new NeutronState.Port(
                                id, Mac.parse(port.path("mac_address").asText()), address))
                        .orElse(null),
                port.path("status").asText().equals("ACTIVE"),
                port.path("port_security_enabled").asBoolean(true),
                port.has("tags")
                        && port.path("tags")
                                .valueStream()
                                .noneMatch(tag -> tag.asText().equals(Marks.NAME)),
                port.path("security_groups").valueStream().map(JsonNode::asText).collect(Collectors.toSet()),
                new NeutronView.Binding(
                        port.path("binding:host_id").asText(""),
                        port.path("binding:vif_type").asText(""),
                        details.path("bridge_name").asText("br-int"),
                        details.path("ovs_hybrid_plug").asBoolean()));
    }

    @Override
    public void apply(CloudAction action) {
        Connection open = requireNonNull(connection);
        if (action instanceof NeutronAction.Create create) {
            NeutronState.Claim claim = create.claim();
            Map<String, Object> port = new HashMap<>(Map.of(
                    "name",
                    claim.name(),
                    "network_id",
                    claim.network(),
                    "device_owner",
                    OWNER,
                    "device_id",
                    open.deviceId(),
                    "security_groups",
                    List.of()));
            Optional.ofNullable(claim.stated())
                    .ifPresent(address -> port.put("fixed_ips", List.of(Map.of("ip_address", address.toString()))));
            open.api().call("POST", "/ports", Map.of("port", port), "make the port " + claim.name());
        } else if (action instanceof NeutronAction.Tag tag) {
            for (String name : List.of(Ascii.truncate(open.deviceId(), LONGEST_TAG, ""), Marks.NAME)) {
                open.api()
                        .call(
                                "PUT",
                                "/ports/" + tag.port() + "/tags/" + URLEncoder.encode(name, UTF_8),
                                null,
                                "tag the port " + tag.port());
            }
        } else if (action instanceof NeutronAction.Update update) {
            open.api()
                    .call(
                            "PUT",
                            "/ports/" + update.port(),
                            Map.of("port", Map.of("binding:host_id", open.host(), "security_groups", update.groups())),
                            "bind the port " + update.port());
        } else if (action instanceof NeutronAction.Delete delete) {
            open.api().call("DELETE", "/ports/" + delete.port(), null, "delete the port " + delete.port());
        } else if (action instanceof NeutronAction.Plug plug) {
            OpenVswitch.plug(plug.bridge(), plug.port());
        } else if (action instanceof NeutronAction.Unplug unplug) {
            OpenVswitch.unplug(unplug.device());
        }
    }

    @Override
    public void publish(CloudState state) {
        NeutronView view = (NeutronView) state;
        Report last = loop.report().orElseThrow();
        NeutronState stored = last.inventory().driverState().neutron();
        if (view.addedTo(stored, last.dockerState(), Instant.now()).equals(stored)) {
            return;
        }
        try {
            loop.inTransaction(transaction -> {
                        DockerState docker = transaction.pass().dockerState();
                        transaction.update(handler ->
                                handler.updateNeutron(present -> view.addedTo(present, docker, Instant.now())));
                        return transaction.pass();
                    })
                    .toFuture()
                    .join();
        } catch (CompletionException failure) {
            if (failure.getCause() instanceof StoreException unwritable) {
                throw new CloudException(
                        ProblemCode.STORE_UNWRITABLE,
                        "cannot store Neutron's ports: " + unwritable.getMessage(),
                        "see the store's problem");
            }
            throw failure;
        }
    }

    @Override
    public void close() {
        connection = null;
    }
}

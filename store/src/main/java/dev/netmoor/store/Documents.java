package dev.netmoor.store;

import com.fasterxml.jackson.annotation.JsonAutoDetect;
import com.fasterxml.jackson.annotation.JsonProperty;
import com.fasterxml.jackson.annotation.PropertyAccessor;
import com.fasterxml.jackson.core.JsonParseException;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.DeserializationFeature;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.SerializationFeature;
import com.fasterxml.jackson.databind.json.JsonMapper;
import com.fasterxml.jackson.datatype.jsr310.JavaTimeModule;
import com.google.common.base.Strings;
import com.google.common.collect.Lists;
import dev.netmoor.model.cluster.ClusterRecord;
import dev.netmoor.model.cluster.ClusterState;
import dev.netmoor.model.docker.Container;
import dev.netmoor.model.docker.DockerState;
import dev.netmoor.model.docker.DriverState;
import dev.netmoor.model.docker.Network;
import dev.netmoor.model.docker.NeutronState;
import dev.netmoor.model.inventory.Lease;
import dev.netmoor.model.settings.Key;
import dev.netmoor.model.settings.LiveChange;
import dev.netmoor.model.settings.PolicyText;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Splits the store's contents into JSON documents, so that a change to one container rewrites one row. */
final class Documents {
    record Name(String kind, String key) {}

    /** The identity by which other nodes know this one. */
    private record Node(
            @JsonProperty("identity") String identity,
            @JsonProperty("wireguardKey") String wireguardKey) {}

    private static final Name BOOT = new Name("host", "boot");
    private static final Name DOCKER_VERSION = new Name("host", "engine");
    private static final Name POLICY = new Name("host", "policy");
    private static final Name STICKY_ADDRESSES = new Name("host", "habits");
    private static final Name NEUTRON = new Name("host", "neutron");
    private static final Name NODE = new Name("host", "node");
    private static final String CLUSTER_RECORD = "fact";
    private static final String DRIVER_NETWORK = "driver-network";
    private static final String PENDING_ALLOCATION = "claim";
    private static final String DRIVER_ENDPOINT = "arrival";
    private static final String CONTAINER = "container";
    private static final String NETWORK = "network";
    private static final String LIVE_CHANGES = "live-changes";
    private static final String LEASES = "leases";
    private static final String ORIGINAL = "original";

    /** A command can name a thousand ports, and SQLite spends more on a row than on its length. */
    private static final int LIVE_CHANGES_IN_A_ROW = 256;

    private static final ObjectMapper JSON = JsonMapper.builder()
            .addModule(new JavaTimeModule())
            .visibility(PropertyAccessor.IS_GETTER, JsonAutoDetect.Visibility.NONE)
            .disable(SerializationFeature.WRITE_DATES_AS_TIMESTAMPS)
            .enable(DeserializationFeature.FAIL_ON_MISSING_CREATOR_PROPERTIES)
            .enable(DeserializationFeature.FAIL_ON_NULL_FOR_PRIMITIVES)
            .enable(DeserializationFeature.FAIL_ON_TRAILING_TOKENS)
            .build();

    private Documents() {}

    /** Returns whether Docker's next report replaces the document, or makes it a mere preference once its container has stopped. */
    static boolean followsDocker(Name name) {
        return name.kind().equals(CONTAINER)
                || (name.kind().equals(LEASES)
                        && Stream.of(Key.PUBLISH, Key.SERVICE)
                                .anyMatch(key -> name.key().endsWith(" " + key)));
    }

    static Name nameOfOriginal(String name) {
        return new Name(ORIGINAL, name);
    }

    static Map<Name, Object> of(StoredInputs inputs) {
        Map<Name, Object> documents = new HashMap<>();
        documents.put(BOOT, inputs.bootId());
        Optional.ofNullable(inputs.policy()).ifPresent(policy -> documents.put(POLICY, policy));
        Optional.ofNullable(inputs.docker()).ifPresent(docker -> {
            documents.put(DOCKER_VERSION, docker.version());
            docker.containers().forEach(container -> documents.put(new Name(CONTAINER, container.id()), container));
            docker.networks().forEach(network -> documents.put(new Name(NETWORK, network.id()), network));
        });
        // The key is the position, because the order of live commands can decide a conflict between them.
        List<List<LiveChange>> rows = Lists.partition(inputs.liveChanges(), LIVE_CHANGES_IN_A_ROW);
        for (int position = 0; position < rows.size(); position++) {
            documents.put(
                    new Name(LIVE_CHANGES, Strings.padStart(Integer.toString(position), 9, '0')), rows.get(position));
        }
        inputs.leases().stream()
                .collect(Collectors.groupingBy(Lease::container, Collectors.groupingBy(Lease::key)))
                .forEach((container, byKey) ->
                        byKey.forEach((key, leases) -> documents.put(new Name(LEASES, container + " " + key), leases)));
        DriverState driverState = inputs.driverState();
        driverState
                .networks()
                .forEach(entry ->
                        documents.put(new Name(DRIVER_NETWORK, entry.network().id()), entry));
        driverState
                .pendingAllocations()
                .forEach(allocation -> documents.put(
                        new Name(PENDING_ALLOCATION, allocation.block().toString()), allocation));
        driverState
                .endpoints()
                .forEach(driverEndpoint -> documents.put(
                        new Name(DRIVER_ENDPOINT, driverEndpoint.endpoint().id()), driverEndpoint));
        if (!driverState.stickyAddresses().isEmpty()) {
            documents.put(STICKY_ADDRESSES, driverState.stickyAddresses());
        }
        if (!driverState.neutron().equals(NeutronState.EMPTY)) {
            documents.put(NEUTRON, driverState.neutron());
        }
        ClusterState cluster = inputs.cluster();
        if (!cluster.identity().isEmpty()) {
            documents.put(NODE, new Node(cluster.identity(), cluster.wireguardKey()));
        }
        cluster.records().forEach((key, clusterRecord) -> documents.put(new Name(CLUSTER_RECORD, key), clusterRecord));
        return documents;
    }

    static String encode(Object document) throws JsonProcessingException {
        return JSON.writeValueAsString(document);
    }

    static StoreContents decode(Map<Name, String> bodies) throws JsonProcessingException {
        DockerState docker = bodies.containsKey(DOCKER_VERSION)
                ? new DockerState(
                        parse(bodies.get(DOCKER_VERSION), String.class),
                        inOrder(bodies, CONTAINER, Container.class),
                        inOrder(bodies, NETWORK, Network.class))
                : null;
        StoredInputs inputs = new StoredInputs(
                bodies.containsKey(BOOT) ? parse(bodies.get(BOOT), String.class) : "",
                docker,
                bodies.containsKey(POLICY) ? parse(bodies.get(POLICY), PolicyText.class) : null,
                joined(bodies, LIVE_CHANGES, LiveChange[].class),
                joined(bodies, LEASES, Lease[].class),
                new DriverState(
                        inOrder(bodies, DRIVER_NETWORK, DriverState.DriverNetwork.class),
                        inOrder(bodies, PENDING_ALLOCATION, DriverState.PendingAllocation.class),
                        inOrder(bodies, DRIVER_ENDPOINT, DriverState.DriverEndpoint.class),
                        bodies.containsKey(STICKY_ADDRESSES)
                                ? List.of(parse(bodies.get(STICKY_ADDRESSES), DriverState.StickyAddress[].class))
                                : List.of(),
                        bodies.containsKey(NEUTRON)
                                ? parse(bodies.get(NEUTRON), NeutronState.class)
                                : NeutronState.EMPTY),
                clusterIn(bodies));
        return new StoreContents(inputs, all(bodies, ORIGINAL, String.class));
    }

    /** A stored cluster state is never marked as current, because etcd has not confirmed it. */
    private static ClusterState clusterIn(Map<Name, String> bodies) throws JsonProcessingException {
        Node node = bodies.containsKey(NODE) ? parse(bodies.get(NODE), Node.class) : new Node("", "");
        return new ClusterState(
                node.identity(), node.wireguardKey(), false, all(bodies, CLUSTER_RECORD, ClusterRecord.class));
    }

    private static <T> List<T> inOrder(Map<Name, String> bodies, String kind, Class<T> type)
            throws JsonProcessingException {
        return List.copyOf(all(bodies, kind, type).values());
    }

    private static <T> List<T> joined(Map<Name, String> bodies, String kind, Class<T[]> type)
            throws JsonProcessingException {
        List<T> items =
                inOrder(bodies, kind, type).stream().flatMap(Arrays::stream).toList();
        if (items.stream().anyMatch(Objects::isNull)) {
            throw new JsonParseException("a stored item is null");
        }
        return items;
    }

    private static <T> Map<String, T> all(Map<Name, String> bodies, String kind, Class<T> type)
            throws JsonProcessingException {
        Map<String, T> byKey = new TreeMap<>();
        for (Map.Entry<Name, String> row : bodies.entrySet()) {
            if (row.getKey().kind().equals(kind)) {
                byKey.put(row.getKey().key(), parse(row.getValue(), type));
            }
        }
        return byKey;
    }

    private static <T> T parse(@Nullable String body, Class<T> type) throws JsonProcessingException {
        T document = body == null ? null : JSON.readValue(body, type);
        if (document == null) {
            throw new JsonParseException("a stored document is null");
        }
        return document;
    }
}

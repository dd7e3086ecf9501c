package dev.netmoor.model.docker;

import com.fasterxml.jackson.annotation.JsonProperty;
import com.google.common.collect.ImmutableSortedMap;
import com.google.common.primitives.Ints;
import dev.netmoor.model.net.Binding;
import dev.netmoor.model.net.PortRange;
import dev.netmoor.model.net.Ports;
import dev.netmoor.model.resource.Sandbox;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * A container, which may be running or stopped.
 *
 * @param sandbox null unless the container is running
 * @param networkOwner the ID or name of the container whose network namespace it shares, or null
 * @param labels its own labels, without those that it inherited unchanged from its image
 * @param endpoints its endpoints, starting with the one that has the default route
 * @param dockerPorts the host ports that Docker publishes for it
 * @param requestedPorts its {@code -p} options, written as items of {@code publish}
 * @param dockerLinks its {@code --link} options, from alias to container name
 * @param restartsOn the names of its networks if it has a restart policy by which a starting dockerd starts it
 * @param hostname as the user gave it, so it may be any text; null if it is not known
 */
public record Container(
        @JsonProperty("id") String id,
        @JsonProperty("name") String name,
        @JsonProperty("image") String image,
        @JsonProperty("sandbox") @Nullable Sandbox sandbox,
        @JsonProperty("startedAt") Instant startedAt,
        @JsonProperty("networkMode") NetworkMode networkMode,
        @JsonProperty("networkOwner") @Nullable String networkOwner,
        @JsonProperty("labels") Map<String, String> labels,
        @JsonProperty("imageLabels") Map<String, String> imageLabels,
        @JsonProperty("environment") Map<String, String> environment,
        @JsonProperty("exposed") List<Ports> exposed,
        @JsonProperty("endpoints") List<Endpoint> endpoints,
        @JsonProperty("dockerPorts") List<DockerPort> dockerPorts,
        @JsonProperty("dockerLinks") Map<String, String> dockerLinks,
        @JsonProperty("health") Health health,
        @JsonProperty("requestedPorts") List<String> requestedPorts,
        @JsonProperty("hostname") @Nullable String hostname,
        @JsonProperty("restartsOn") List<String> restartsOn) {

    public static final String SERVICE_LABEL = "com.docker.compose.service";
    public static final String PROJECT_LABEL = "com.docker.compose.project";
    public static final String NUMBER_LABEL = "com.docker.compose.container-number";
    public static final String ONE_OFF_LABEL = "com.docker.compose.oneoff";

    public enum NetworkMode {
        @JsonProperty("OWN")
        OWN,
        @JsonProperty("HOST")
        HOST,
        @JsonProperty("SHARED")
        SHARED
    }

    /** A port that Docker publishes. */
    public record DockerPort(
            @JsonProperty("binding") Binding binding,
            @JsonProperty("containerPort") int containerPort) {}

    public Container {
        labels = ImmutableSortedMap.copyOf(labels);
        imageLabels = ImmutableSortedMap.copyOf(imageLabels);
        environment = ImmutableSortedMap.copyOf(environment);
        exposed = Ports.merged(exposed);
        endpoints = List.copyOf(endpoints);
        dockerPorts = List.copyOf(dockerPorts);
        requestedPorts = List.copyOf(requestedPorts);
        restartsOn = List.copyOf(restartsOn);
        dockerLinks = ImmutableSortedMap.copyOf(dockerLinks);
    }

    /** Describes a container whose hostname is not known. */
    public Container(
            String id,
            String name,
            String image,
            @Nullable Sandbox sandbox,
            Instant startedAt,
            NetworkMode networkMode,
            @Nullable String networkOwner,
            Map<String, String> labels,
            Map<String, String> imageLabels,
            Map<String, String> environment,
            List<Ports> exposed,
            List<Endpoint> endpoints,
            List<DockerPort> dockerPorts,
            Map<String, String> dockerLinks,
            Health health,
            List<String> requestedPorts) {
        this(
                id,
                name,
                image,
                sandbox,
                startedAt,
                networkMode,
                networkOwner,
                labels,
                imageLabels,
                environment,
                exposed,
                endpoints,
                dockerPorts,
                dockerLinks,
                health,
                requestedPorts,
                null,
                List.of());
    }

    public boolean isRunning() {
        return sandbox != null;
    }

    /** Returns whether Docker has given the container an address and is about to start its first process. */
    public boolean isStarting() {
        return sandbox == null && !endpoints.isEmpty();
    }

    /** Returns whether {@code compose run} created the container. */
    public boolean isOneOff() {
        return "true".equalsIgnoreCase(labels.get(ONE_OFF_LABEL));
    }

    /**
     * Returns whether the container runs in a network namespace that its owner has left. Docker creates a new namespace
     * each time the owner starts, and removes the interfaces from the old one.
     *
     * @param owner the container that {@link #networkOwner} names, or null if it does not exist
     */
    public boolean hasLostItsNetwork(@Nullable Container owner) {
        return networkMode == NetworkMode.SHARED
                && isRunning()
                && (owner == null || !owner.isRunning() || owner.startedAt.isAfter(startedAt));
    }

    public Optional<String> service() {
        return Optional.ofNullable(labels.get(SERVICE_LABEL));
    }

    /** Returns Compose's replica number, if the container has a valid one. */
    public Optional<Integer> composeNumber() {
        return Optional.ofNullable(Ints.tryParse(labels.getOrDefault(NUMBER_LABEL, "")))
                .filter(number -> number >= 1 && number <= PortRange.HIGHEST);
    }

    public Optional<String> project() {
        return Optional.ofNullable(labels.get(PROJECT_LABEL));
    }

    public Container with(List<Endpoint> others) {
        if (others.equals(endpoints)) {
            return this;
        }
        return new Container(
                id,
                name,
                image,
                sandbox,
                startedAt,
                networkMode,
                networkOwner,
                labels,
                imageLabels,
                environment,
                exposed,
                others,
                dockerPorts,
                dockerLinks,
                health,
                requestedPorts,
                hostname,
                restartsOn);
    }

    /** Returns a stopped copy. Its health is "starting", which is what Docker reports first after a restart. */
    public Container stopped() {
        return new Container(
                id,
                name,
                image,
                null,
                startedAt,
                networkMode,
                networkOwner,
                labels,
                imageLabels,
                environment,
                exposed,
                List.of(),
                List.of(),
                dockerLinks,
                Health.STARTING,
                requestedPorts,
                hostname,
                restartsOn);
    }

    public Container with(Health other) {
        return other == health
                ? this
                : new Container(
                        id,
                        name,
                        image,
                        sandbox,
                        startedAt,
                        networkMode,
                        networkOwner,
                        labels,
                        imageLabels,
                        environment,
                        exposed,
                        endpoints,
                        dockerPorts,
                        dockerLinks,
                        other,
                        requestedPorts,
                        hostname,
                        restartsOn);
    }

    /** Returns a copy that counts as running but offers nothing, so that no link variable names its assumed addresses. */
    public Container beforeFirstProcess(Sandbox assumed, List<Endpoint> placeholders) {
        return new Container(
                id,
                name,
                image,
                assumed,
                startedAt,
                networkMode,
                networkOwner,
                labels,
                imageLabels,
                environment,
                List.of(),
                placeholders,
                List.of(),
                dockerLinks,
                Health.STARTING,
                List.of(),
                hostname,
                restartsOn);
    }

    public Container withLabels(Map<String, String> own, Map<String, String> ofImage) {
        return new Container(
                id,
                name,
                image,
                sandbox,
                startedAt,
                networkMode,
                networkOwner,
                own,
                ofImage,
                environment,
                exposed,
                endpoints,
                dockerPorts,
                dockerLinks,
                health,
                requestedPorts,
                hostname,
                restartsOn);
    }

    public Container withEnvironment(Map<String, String> variables) {
        return new Container(
                id,
                name,
                image,
                sandbox,
                startedAt,
                networkMode,
                networkOwner,
                labels,
                imageLabels,
                variables,
                exposed,
                endpoints,
                dockerPorts,
                dockerLinks,
                health,
                requestedPorts,
                hostname,
                restartsOn);
    }

    /** Returns only the name, because labels and the environment may contain secrets. */
    @Override
    public String toString() {
        return name;
    }
}

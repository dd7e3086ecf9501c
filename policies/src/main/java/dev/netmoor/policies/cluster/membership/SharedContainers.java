package dev.netmoor.policies.cluster.membership;

import dev.netmoor.model.docker.Container;
import dev.netmoor.model.docker.Endpoint;
import dev.netmoor.model.docker.Health;
import java.util.List;
import java.util.Map;

/** The form in which hosts tell each other about their containers on shared networks. */
public final class SharedContainers {
    private SharedContainers() {}

    /** Leaves out all that only the container's own host needs, such as its process and its published ports. */
    public static Container describe(
            Container container,
            String name,
            Map<String, String> environment,
            List<Endpoint> endpoints,
            Health health) {
        return new Container(
                container.id(),
                name,
                container.image(),
                null,
                container.startedAt(),
                Container.NetworkMode.OWN,
                null,
                container.labels(),
                Map.of(),
                environment,
                container.exposed(),
                endpoints,
                List.of(),
                Map.of(),
                health,
                List.of(),
                container.hostname(),
                List.of());
    }

    /** In etcd the network is given by its name, because each host has another ID for it. */
    public static Endpoint remoteEndpoint(Endpoint endpoint, String network, String node) {
        return new Endpoint(
                network, endpoint.mac(), endpoint.addresses(), endpoint.aliases(), node, null, Endpoint.Stage.REMOTE);
    }
}

package dev.netmoor.policies.compose;

import com.google.common.collect.ImmutableSortedMap;
import dev.netmoor.model.net.Cidr;
import dev.netmoor.model.net.IpAddress;
import dev.netmoor.model.net.Ports;
import dev.netmoor.model.settings.Setting;
import dev.netmoor.policies.parse.yaml.SourceLine;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * The networking-related parts of what {@code docker compose up} would create.
 *
 * @param services the services of the active profiles, sorted by name
 * @param networks the networks that those services use, sorted by key
 * @param unsetVariables each unset variable that was read as empty, with the line of its first use
 */
public record ComposeProject(
        String name, List<Service> services, List<Network> networks, Map<String, SourceLine> unsetVariables) {

    public ComposeProject {
        services = List.copyOf(services);
        networks = List.copyOf(networks);
        unsetVariables = ImmutableSortedMap.copyOf(unsetVariables);
    }

    /** A value and the line on which it is written. */
    public record Located<T>(T value, SourceLine place) {}

    /**
     * A service.
     *
     * @param containerNames one for each replica
     * @param image for a service that is only built, the name that Compose gives the image
     * @param labels the user's labels, without those that Compose adds
     * @param networkMode such as "host" or "service:vpn"; null if the service is on networks
     * @param hostname null if Docker is to choose it
     */
    public record Service(
            String name,
            SourceLine place,
            List<String> containerNames,
            String image,
            Map<String, Located<String>> labels,
            Map<String, String> environment,
            List<Located<Setting.Publish>> ports,
            List<Ports> expose,
            @Nullable Located<String> networkMode,
            List<Link> links,
            List<Attachment> networks,
            List<IpAddress> nameServers,
            @Nullable String hostname) {

        public Service {
            nameServers = List.copyOf(nameServers);
            containerNames = List.copyOf(containerNames);
            labels = ImmutableSortedMap.copyOf(labels);
            environment = ImmutableSortedMap.copyOf(environment);
            ports = List.copyOf(ports);
            expose = List.copyOf(expose);
            links = List.copyOf(links);
            networks = List.copyOf(networks);
        }

        /** Leaves out the environment, which may hold secrets. */
        @Override
        public String toString() {
            return "service " + name + " at " + place;
        }
    }

    /** A Docker link. The alias defaults to the service's name. */
    public record Link(String service, String alias, SourceLine place) {}

    /**
     * A service's attachment to a network.
     *
     * @param network the {@link Network#key}
     * @param addresses the static addresses, IPv4 first
     */
    public record Attachment(
            String network, SourceLine place, List<Located<IpAddress>> addresses, List<String> aliases) {
        public Attachment {
            addresses = List.copyOf(addresses);
            aliases = List.copyOf(aliases);
        }
    }

    /**
     * A network.
     *
     * @param key the network's key in the Compose file
     * @param name the network's name in Docker
     * @param driver null for Docker's default
     */
    public record Network(
            String key,
            SourceLine place,
            String name,
            boolean external,
            @Nullable String driver,
            boolean internal,
            boolean enableIpv6,
            Map<String, String> driverOptions,
            List<Subnet> subnets) {

        public Network {
            driverOptions = ImmutableSortedMap.copyOf(driverOptions);
            subnets = List.copyOf(subnets);
        }
    }

    /** A subnet. The gateway is null if Docker is to choose it. */
    public record Subnet(Cidr block, @Nullable IpAddress gateway, SourceLine place) {}
}

package dev.netmoor.policies.dns;

import static java.util.Objects.requireNonNull;

import dev.netmoor.model.docker.Endpoint;
import dev.netmoor.model.docker.Network;
import dev.netmoor.model.inventory.Inventory;
import dev.netmoor.model.net.Family;
import dev.netmoor.model.net.IpAddress;
import dev.netmoor.model.settings.Peer;
import dev.netmoor.model.settings.Setting;
import dev.netmoor.model.settings.SourcedSetting;
import dev.netmoor.policies.links.Link;
import dev.netmoor.policies.links.LinkResolver;
import dev.netmoor.policies.topology.EndpointAddress;
import dev.netmoor.policies.topology.PeerPath;
import dev.netmoor.policies.topology.ResolvedContainer;
import dev.netmoor.policies.topology.Service;
import dev.netmoor.policies.topology.Topology;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Collects the names that one client sees. If two sources claim a name, the first keeps it. */
final class ZoneBuilder {
    static final String ALL_MEMBERS = "tasks.";

    private final Topology topology;
    private final @Nullable ResolvedContainer client;
    private final Collection<Link> links;
    private final Map<String, Zone.Server> visible = new LinkedHashMap<>();
    private final Map<String, Zone.Entry> names = new LinkedHashMap<>();

    /** The client is null for the host. */
    ZoneBuilder(Topology topology, @Nullable ResolvedContainer client) {
        this.topology = topology;
        this.client = client;
        this.links = client == null
                ? List.of()
                : LinkResolver.of(client, topology).compute().links();
        links.forEach(link -> link.targets().forEach(target -> addVisible(target.container(), target.addresses())));
        topology.allContainers().forEach(member -> addVisible(member, addressesOf(member)));
    }

    Zone build() {
        claimPrivateNames();
        List<Service> services = topology.peers().services().stream()
                .filter(service -> !serversOf(service.members()).isEmpty())
                .toList();
        services.stream().filter(this::answersToItsShortName).forEach(service -> claim(service, ""));
        visible.forEach((name, server) -> claim(name, Zone.Entry.of(List.of(server))));
        services.stream()
                .filter(service -> !service.project().isEmpty())
                .forEach(service -> claim(service, "." + service.project()));
        claimDockerNames();

        Map<IpAddress, String> pointers = new HashMap<>();
        visible.values().stream()
                .filter(server -> topology.named(server.name()).orElseThrow().hasOwnNamespace())
                .forEach(server -> server.addresses().forEach(address -> pointers.put(address, server.name())));
        Inventory inventory = topology.inventory();
        return new Zone(
                names,
                pointers,
                inventory.docker().bridgedSubnets(),
                client == null ? inventory.policy().host().domain() : "",
                client != null
                        && client.addresses().stream()
                                .anyMatch(address -> !address.network().internal()));
    }

    private void addVisible(ResolvedContainer member, List<IpAddress> addresses) {
        if (!addresses.isEmpty()) {
            visible.putIfAbsent(
                    member.name(),
                    new Zone.Server(member.name(), addresses, member.docker().exposed()));
        }
    }

    private List<IpAddress> addressesOf(ResolvedContainer member) {
        return Stream.of(Family.values())
                .flatMap(family -> (client == null
                                ? member.routableAddress(family).map(EndpointAddress::ip)
                                : PeerPath.onSharedNetwork(client, member, family)
                                        .map(PeerPath::address))
                        .stream())
                .toList();
    }

    private void claimPrivateNames() {
        links.forEach(link -> claim(
                link.alias(),
                Zone.Entry.of(serversOf(
                        link.targets().stream().map(Link.Target::container).toList()))));
        if (client != null) {
            client.settings().all(Setting.FixedHost.class).stream()
                    .map(SourcedSetting::setting)
                    .collect(Collectors.groupingBy(
                            Setting.FixedHost::name,
                            Collectors.mapping(Setting.FixedHost::address, Collectors.toList())))
                    .forEach((name, addresses) -> claim(name, new Zone.Entry(addresses, List.of())));
        }
    }

    private boolean answersToItsShortName(Service service) {
        return topology.peers()
                .service(new Peer.Named(service.name()), client)
                .filter(found -> found.project().equals(service.project()))
                .isPresent();
    }

    private void claim(Service service, String suffix) {
        Zone.Entry healthy = Zone.Entry.of(serversOf(service.healthy()));
        List<IpAddress> vips = vipsOf(service);
        claim(service.name() + suffix, vips.isEmpty() ? healthy : new Zone.Entry(vips, healthy.servers()));
        claim(ALL_MEMBERS + service.name() + suffix, healthy);
        service.byNumber().forEach((number, member) -> {
            String name = service.name() + "-" + number + suffix;
            if (visible.containsKey(member.name()) && !visible.containsKey(name)) {
                claim(name, Zone.Entry.of(serversOf(List.of(member))));
            }
        });
    }

    /** Returns only the virtual IPs that the client has a route to. */
    private List<IpAddress> vipsOf(Service service) {
        return topology.inventory().policy().services().stream()
                .filter(balancer -> topology.peers()
                        .service(new Peer.Named(balancer.service()), null)
                        .map(Service::qualifiedName)
                        .equals(Optional.of(service.qualifiedName())))
                .flatMap(balancer -> balancer.vips().stream())
                .filter(vip -> topology.whyInUse(vip).isEmpty()
                        && (client == null || client.dnatTarget(vip.family()).isPresent()))
                .toList();
    }

    /** Adds network aliases and NAME.NETWORK. Compose makes a service's name an alias of each member, healthy or not. */
    private void claimDockerNames() {
        if (client == null) {
            return;
        }
        Map<String, Network> own = client.addresses().stream()
                .map(EndpointAddress::network)
                .collect(Collectors.toMap(Network::id, network -> network, (one, same) -> one));
        Map<String, List<Zone.Server>> servers = new LinkedHashMap<>();
        for (ResolvedContainer member : topology.allContainers()) {
            for (Endpoint endpoint : member.docker().endpoints()) {
                Network network = own.get(endpoint.networkId());
                for (String alias : network == null
                        ? List.<String>of()
                        : Stream.concat(Stream.of(member.name()), endpoint.aliases().stream())
                                .distinct()
                                .toList()) {
                    boolean counts = member.isHealthy() || !member.service().equals(Optional.of(alias));
                    Stream.of(alias, alias + "." + requireNonNull(network).name())
                            .forEach(name -> servers.computeIfAbsent(name, first -> new ArrayList<>())
                                    .addAll(
                                            counts
                                                    ? List.of(new Zone.Server(
                                                            member.name(),
                                                            endpoint.addresses(),
                                                            member.docker().exposed()))
                                                    : List.of()));
                }
            }
        }
        servers.forEach((name, all) -> claim(name, Zone.Entry.of(all)));
    }

    private void claim(String name, Zone.Entry entry) {
        names.putIfAbsent(name.toLowerCase(Locale.ROOT), entry);
    }

    private List<Zone.Server> serversOf(List<ResolvedContainer> members) {
        return members.stream()
                .flatMap(member -> Stream.ofNullable(visible.get(member.name())))
                .toList();
    }
}

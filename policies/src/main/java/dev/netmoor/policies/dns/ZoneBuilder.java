package dev.netmoor.policies.dns;

import static java.util.Objects.requireNonNull;

import dev.netmoor.model.docker.Container;
import dev.netmoor.model.docker.Endpoint;
import dev.netmoor.model.docker.Network;
import dev.netmoor.model.inventory.Inventory;
import dev.netmoor.model.net.Family;
import dev.netmoor.model.net.IpAddress;
import dev.netmoor.model.settings.Peer;
import dev.netmoor.model.settings.Setting;
import dev.netmoor.model.settings.SourcedSetting;
import dev.netmoor.policies.api.PolicyOutput;
import dev.netmoor.policies.links.Link;
import dev.netmoor.policies.links.LinkResolver;
import dev.netmoor.policies.ports.FloatingIpPolicy;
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

/** Gathers the names that one asker sees. The first to claim a name keeps it. */
final class ZoneBuilder {
    static final String ALL_MEMBERS = "tasks.";

    private final Topology topology;
    private final @Nullable ResolvedContainer asker;
    private final Collection<Link> links;
    private final Map<String, Zone.Server> visible = new LinkedHashMap<>();
    private final Map<String, Zone.Entry> names = new LinkedHashMap<>();

    /** The asker is null for the host. */
    ZoneBuilder(Topology topology, @Nullable ResolvedContainer asker) {
        this.topology = topology;
        this.asker = asker;
        this.links = asker == null ? List.of() : new LinkResolver(topology, new PolicyOutput()).linksOf(asker);
        links.forEach(link -> link.targets().forEach(target -> see(target.member(), target.addresses())));
        topology.allContainers().forEach(member -> see(member, addressesOf(member)));
    }

    Zone zone() {
        claimPrivateNames();
        List<Service> services = topology.peers().services().stream()
                .filter(service -> !serversOf(service.members()).isEmpty())
                .toList();
        services.stream().filter(this::answersToItsShortName).forEach(service -> claim(service, ""));
        visible.forEach((name, server) -> claim(name, Zone.Entry.of(List.of(server))));
        services.stream()
                .filter(service -> !service.project().isEmpty())
                .forEach(service -> claim(service, "." + service.project()));
        claimDockersNames();

        Map<IpAddress, String> pointers = new HashMap<>();
        visible.values().stream()
                .filter(server ->
                        topology.named(server.name()).orElseThrow().container().networkMode()
                                == Container.NetworkMode.OWN)
                .forEach(server -> server.addresses().forEach(address -> pointers.put(address, server.name())));
        Inventory inventory = topology.inventory();
        return new Zone(
                names,
                pointers,
                inventory.docker().bridgedSubnets(),
                asker == null ? inventory.policy().host().domain() : "",
                asker != null && seatsOf(asker).anyMatch(seat -> !seat.network().internal()));
    }

    private void see(ResolvedContainer member, List<IpAddress> addresses) {
        if (!addresses.isEmpty()) {
            visible.putIfAbsent(
                    member.name(),
                    new Zone.Server(member.name(), addresses, member.container().exposed()));
        }
    }

    private List<IpAddress> addressesOf(ResolvedContainer member) {
        return Stream.of(Family.values())
                .flatMap(family -> (asker == null
                                ? topology.routableAddress(member, family).map(Topology.EndpointAddress::address)
                                : PeerPath.onSharedNetwork(asker, member, family, topology)
                                        .map(PeerPath::address))
                        .stream())
                .toList();
    }

    private void claimPrivateNames() {
        links.forEach(link -> claim(
                link.alias(),
                Zone.Entry.of(serversOf(
                        link.targets().stream().map(Link.Target::member).toList()))));
        if (asker != null) {
            asker.settings().all(Setting.FixedHost.class).stream()
                    .map(SourcedSetting::setting)
                    .collect(Collectors.groupingBy(
                            Setting.FixedHost::name,
                            Collectors.mapping(Setting.FixedHost::address, Collectors.toList())))
                    .forEach((name, addresses) -> claim(name, new Zone.Entry(addresses, List.of())));
        }
    }

    private boolean answersToItsShortName(Service service) {
        return topology.peers()
                .service(new Peer.Named(service.name()), asker)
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

    /** Only those that the asker has a route to. */
    private List<IpAddress> vipsOf(Service service) {
        return topology.inventory().policy().services().stream()
                .filter(balancer -> topology.peers()
                        .service(new Peer.Named(balancer.service()), null)
                        .map(Service::qualifiedName)
                        .equals(Optional.of(service.qualifiedName())))
                .flatMap(balancer -> balancer.vips().stream())
                .filter(vip -> FloatingIpPolicy.ownerOf(vip, topology).isEmpty()
                        && (asker == null
                                || topology.dnatTarget(asker, vip.family()).isPresent()))
                .toList();
    }

    /** Network aliases, and NAME.NETWORK. Compose makes a service's name an alias of each member, healthy or not. */
    private void claimDockersNames() {
        if (asker == null) {
            return;
        }
        Map<String, Network> own = seatsOf(asker)
                .map(Topology.EndpointAddress::network)
                .collect(Collectors.toMap(Network::id, network -> network, (one, same) -> one));
        Map<String, List<Zone.Server>> servers = new LinkedHashMap<>();
        for (ResolvedContainer member : topology.allContainers()) {
            for (Endpoint endpoint : member.container().endpoints()) {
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
                                                            member.container().exposed()))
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

    private Stream<Topology.EndpointAddress> seatsOf(ResolvedContainer member) {
        return Stream.of(Family.values()).flatMap(family -> topology.addresses(member, family).stream());
    }
}

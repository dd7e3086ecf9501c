package dev.netmoor.policies;

import dev.netmoor.model.cluster.Fact;
import dev.netmoor.model.inventory.Container;
import dev.netmoor.model.inventory.Endpoint;
import dev.netmoor.model.inventory.Health;
import dev.netmoor.model.inventory.Inventory;
import dev.netmoor.model.inventory.Network;
import dev.netmoor.model.settings.Glob;
import dev.netmoor.model.settings.Origin;
import dev.netmoor.model.settings.Setting;
import dev.netmoor.model.settings.Settings;
import dev.netmoor.model.settings.Stated;
import dev.netmoor.policies.cluster.Dossier;
import dev.netmoor.policies.cluster.Membership;
import dev.netmoor.policies.parse.Names;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** The containers on shared networks: what this host says of its own, and makes of the others'. */
record Residents(Membership member, Inventory inventory) {
    private static final Stated<Setting> SHARES_ALL =
            new Stated<>(new Setting.SharedVariables(new Glob("*")), new Origin(Origin.Source.LABEL, "etcd"));

    /** @param networks those that this host shares, by name */
    static List<Member> of(Dossier host, Map<String, Network> networks) {
        List<Member> far = new ArrayList<>();
        for (Fact.Resident resident : host.residents()) {
            Container told = resident.container();
            List<Endpoint> endpoints = told.endpoints().stream()
                    .flatMap(endpoint -> Stream.ofNullable(networks.get(endpoint.networkId()))
                            .filter(network ->
                                    endpoint.addresses().stream().allMatch(address -> host.mayUse(address, network)))
                            .map(network -> afar(endpoint, network.id(), host.name())))
                    .toList();
            if (!endpoints.isEmpty() && Names.isName(told.name() + "." + host.name())) {
                // A host that has gone silent may well be dead.
                Health health = host.alive() ? told.health() : Health.UNHEALTHY;
                Stream<Stated<?>> service = Stream.of(resident.service())
                        .filter(Names::isName)
                        .map(named -> new Stated<>(new Setting.Membership(named), SHARES_ALL.origin()));
                far.add(new Member(
                        portrait(told, told.name(), told.environment(), endpoints, health),
                        new Settings(
                                Stream.concat(Stream.of(SHARES_ALL), service).toList(), Set.of())));
            }
        }
        return far;
    }

    /** One whose name is taken goes by NAME.NODE. */
    static List<Member> named(List<FarHost> hosts, List<Member> local) {
        Set<String> names = local.stream().map(Member::name).collect(Collectors.toCollection(HashSet::new));
        List<Member> far = new ArrayList<>();
        for (FarHost host : hosts) {
            for (Member resident : host.residents()) {
                far.add(names.add(resident.name()) ? resident : renamed(resident, resident.name() + "." + host.name()));
            }
        }
        return far;
    }

    private static Member renamed(Member far, String name) {
        Container told = far.container();
        return new Member(portrait(told, name, told.environment(), told.endpoints(), told.health()), far.settings());
    }

    private static Endpoint afar(Endpoint endpoint, String network, String node) {
        return new Endpoint(
                network, endpoint.mac(), endpoint.addresses(), endpoint.aliases(), node, null, Endpoint.Stage.FAR);
    }

    List<Fact> own(List<Member> local) {
        Map<String, Network> networks = shared(Network::id);
        return local.stream()
                .<Fact>flatMap(each -> {
                    Container container = each.container();
                    List<Endpoint> endpoints = container.endpoints().stream()
                            .flatMap(endpoint -> Stream.ofNullable(networks.get(endpoint.networkId()))
                                    .map(network -> afar(endpoint, network.name(), member.name())))
                            .toList();
                    return endpoints.isEmpty()
                            ? Stream.empty()
                            : Stream.of(new Fact.Resident(
                                    member.name(),
                                    portrait(
                                            container,
                                            container.name(),
                                            VariablesPolicy.shared(container, each.settings()),
                                            endpoints,
                                            container.health()),
                                    each.service().orElse("")));
                })
                .toList();
    }

    /** The networks of which this host has its part. */
    Map<String, Network> shared(Function<Network, String> key) {
        return inventory.engine().networks().stream()
                .filter(network -> network.span() != null && member.holdsItsBlocks(network))
                .collect(Collectors.toMap(key, network -> network, (one, other) -> one, TreeMap::new));
    }

    private static Container portrait(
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
                List.of());
    }
}

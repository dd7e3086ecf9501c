package dev.netmoor.policies.cluster;

import dev.netmoor.model.cluster.ClusterRecord;
import dev.netmoor.model.docker.Container;
import dev.netmoor.model.docker.Endpoint;
import dev.netmoor.model.docker.Health;
import dev.netmoor.model.docker.Network;
import dev.netmoor.model.inventory.Inventory;
import dev.netmoor.model.settings.Glob;
import dev.netmoor.model.settings.Origin;
import dev.netmoor.model.settings.Setting;
import dev.netmoor.model.settings.Settings;
import dev.netmoor.model.settings.SourcedSetting;
import dev.netmoor.policies.cluster.membership.Membership;
import dev.netmoor.policies.cluster.membership.NodeRecords;
import dev.netmoor.policies.links.LinkEnvPolicy;
import dev.netmoor.policies.parse.setting.Names;
import dev.netmoor.policies.topology.ResolvedContainer;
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
public record RemoteContainers(Membership member, Inventory inventory) {
    private static final SourcedSetting<Setting> SHARES_ALL =
            new SourcedSetting<>(new Setting.SharedVariables(new Glob("*")), new Origin(Origin.Source.LABEL, "etcd"));

    /** @param networks those that this host shares, by name */
    static List<ResolvedContainer> of(NodeRecords host, Map<String, Network> networks) {
        List<ResolvedContainer> far = new ArrayList<>();
        for (ClusterRecord.RemoteContainer resident : host.residents()) {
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
                Stream<SourcedSetting<?>> service = Stream.of(resident.service())
                        .filter(Names::isName)
                        .map(named -> new SourcedSetting<>(new Setting.Membership(named), SHARES_ALL.origin()));
                far.add(new ResolvedContainer(
                        portrait(told, told.name(), told.environment(), endpoints, health),
                        new Settings(
                                Stream.concat(Stream.of(SHARES_ALL), service).toList(), Set.of())));
            }
        }
        return far;
    }

    /** One whose name is taken goes by NAME.NODE. */
    public static List<ResolvedContainer> named(List<RemoteNodePolicy> hosts, List<ResolvedContainer> local) {
        Set<String> names = local.stream().map(ResolvedContainer::name).collect(Collectors.toCollection(HashSet::new));
        List<ResolvedContainer> far = new ArrayList<>();
        for (RemoteNodePolicy host : hosts) {
            for (ResolvedContainer resident : host.residents()) {
                far.add(names.add(resident.name()) ? resident : renamed(resident, resident.name() + "." + host.name()));
            }
        }
        return far;
    }

    private static ResolvedContainer renamed(ResolvedContainer far, String name) {
        Container told = far.container();
        return new ResolvedContainer(
                portrait(told, name, told.environment(), told.endpoints(), told.health()), far.settings());
    }

    private static Endpoint afar(Endpoint endpoint, String network, String node) {
        return new Endpoint(
                network, endpoint.mac(), endpoint.addresses(), endpoint.aliases(), node, null, Endpoint.Stage.REMOTE);
    }

    List<ClusterRecord> own(List<ResolvedContainer> local) {
        Map<String, Network> networks = shared(Network::id);
        return local.stream()
                .<ClusterRecord>flatMap(each -> {
                    Container container = each.container();
                    List<Endpoint> endpoints = container.endpoints().stream()
                            .flatMap(endpoint -> Stream.ofNullable(networks.get(endpoint.networkId()))
                                    .map(network -> afar(endpoint, network.name(), member.name())))
                            .toList();
                    return endpoints.isEmpty()
                            ? Stream.empty()
                            : Stream.of(new ClusterRecord.RemoteContainer(
                                    member.name(),
                                    portrait(
                                            container,
                                            container.name(),
                                            LinkEnvPolicy.shared(container, each.settings()),
                                            endpoints,
                                            container.health()),
                                    each.service().orElse("")));
                })
                .toList();
    }

    /** The networks of which this host has its part. */
    Map<String, Network> shared(Function<Network, String> key) {
        return inventory.docker().networks().stream()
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

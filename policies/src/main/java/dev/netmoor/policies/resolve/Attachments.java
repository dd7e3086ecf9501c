package dev.netmoor.policies.resolve;

import static java.util.Objects.requireNonNull;

import com.google.common.collect.ArrayListMultimap;
import com.google.common.collect.ListMultimap;
import com.google.common.collect.Multimaps;
import dev.netmoor.model.cluster.ClusterRecord;
import dev.netmoor.model.docker.DriverConfig;
import dev.netmoor.model.docker.Endpoint;
import dev.netmoor.model.docker.Network;
import dev.netmoor.model.inventory.Inventory;
import dev.netmoor.model.inventory.Lease;
import dev.netmoor.model.net.Family;
import dev.netmoor.model.net.IpAddress;
import dev.netmoor.model.net.Mac;
import dev.netmoor.model.problem.Problem;
import dev.netmoor.model.problem.ProblemCode;
import dev.netmoor.model.problem.Provenance;
import dev.netmoor.model.settings.Key;
import dev.netmoor.model.settings.Setting;
import dev.netmoor.model.settings.SourcedSetting;
import dev.netmoor.model.text.BadInputException;
import dev.netmoor.policies.addresses.Macs;
import dev.netmoor.policies.cluster.membership.Membership;
import dev.netmoor.policies.ipam.IpAllocator;
import dev.netmoor.policies.parse.setting.Spelling;
import dev.netmoor.policies.topology.ResolvedContainer;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** {@code networks}: gives running containers endpoints that Docker knows nothing of. */
public final class Attachments {
    private record Request(ResolvedContainer container, SourcedSetting<Setting.Attachment> item, Network network) {
        Provenance provenance() {
            return container.provenance(item);
        }
    }

    private final Inventory inventory;
    private final Consumer<Problem> problems;
    private final IpAllocator allocator;
    private final Map<List<Object>, IpAddress> given = new HashMap<>();
    private final List<Lease> leases = new ArrayList<>();

    private Attachments(Inventory inventory, Consumer<Problem> problems) {
        this.inventory = inventory;
        this.problems = problems;
        this.allocator = new IpAllocator(inventory.docker(), inventory);
    }

    /** The containers with all their endpoints, and the leases on the addresses of the added ones. */
    public record Outcome(List<ResolvedContainer> containers, List<Lease> leases) {}

    public static Outcome of(List<ResolvedContainer> containers, Inventory inventory, Consumer<Problem> problems) {
        return containers.stream().noneMatch(container -> container.keys().contains(Key.NETWORKS))
                ? new Outcome(containers, List.of())
                : new Attachments(inventory, problems).attach(containers);
    }

    private Outcome attach(List<ResolvedContainer> containers) {
        List<Request> requests = containers.stream()
                .filter(container ->
                        container.docker().isRunning() && container.keys().contains(Key.NETWORKS))
                .sorted(Comparator.comparing(container -> container.docker().startedAt()))
                .flatMap(this::requestsOf)
                .toList();
        ListMultimap<String, Lease> held = Multimaps.index(
                inventory.leases().stream()
                        .filter(lease -> lease.key() == Key.NETWORKS && lease.holder() != null)
                        .toList(),
                lease -> requireNonNull(lease.holder()));
        // The present holders of addresses come first, and then the containers that ask for a particular address.
        requests.forEach(request ->
                held.get(request.container().runId()).forEach(lease -> keep(request, IpAddress.parse(lease.item()))));
        ListMultimap<String, Endpoint> endpoints = ArrayListMultimap.create();
        IdentityHashMap<Request, Endpoint> made = new IdentityHashMap<>();
        requests.stream()
                .sorted(Comparator.comparing(
                        request -> request.item().setting().addresses().isEmpty()))
                .forEachOrdered(request -> {
                    try {
                        Endpoint endpoint = endpointOf(request);
                        if (endpoint.addresses().stream()
                                .allMatch(address -> allocator.isSafe(request.network(), address))) {
                            made.put(request, endpoint);
                        } else {
                            problems.accept(request.provenance()
                                    .pending(
                                            ProblemCode.CLAIM_PENDING,
                                            "etcd has not yet granted " + endpoint.addresses() + " to this host",
                                            "if that lasts, check that etcd answers"));
                        }
                    } catch (BadInputException refusal) {
                        problems.accept(request.provenance()
                                .error(ProblemCode.ADDRESS_UNAVAILABLE, refusal.reason(), refusal.cure()));
                    }
                });
        requests.stream()
                .filter(made::containsKey)
                .forEach(request -> endpoints.put(request.container().name(), requireNonNull(made.get(request))));
        return new Outcome(
                containers.stream()
                        .map(container -> container.withEndpoints(Stream.concat(
                                        container.docker().endpoints().stream(),
                                        endpoints.get(container.name()).stream())
                                .toList()))
                        .toList(),
                leases);
    }

    private Stream<Request> requestsOf(ResolvedContainer container) {
        Set<String> joined = container.docker().endpoints().stream()
                .map(Endpoint::networkId)
                .collect(Collectors.toCollection(HashSet::new));
        List<Request> requests = new ArrayList<>();
        for (SourcedSetting<Setting.Attachment> item : container.settings().all(Setting.Attachment.class)) {
            Provenance provenance = container.provenance(item);
            String name = item.setting().network();
            Optional<Network> network = inventory.docker().networks().stream()
                    .filter(known -> known.name().equals(name))
                    .findFirst();
            container
                    .problemIfNamespaceNotOwn(provenance)
                    .or(() -> network.isEmpty()
                            ? Optional.of(unknown(name, provenance))
                            : obstacle(network.get(), joined, provenance))
                    .ifPresentOrElse(problems, () -> requests.add(new Request(container, item, network.orElseThrow())));
        }
        return requests.stream();
    }

    private Problem unknown(String name, Provenance provenance) {
        List<String> known = inventory.docker().networks().stream()
                .filter(Network::isNetmoorNetwork)
                .map(Network::name)
                .toList();
        Stream<String> toCome = Stream.concat(
                inventory.policy().networks().stream()
                        .map(declared -> declared.network().name()),
                Membership.of(inventory).stream()
                        .flatMap(Membership::takenNetworks)
                        .map(ClusterRecord.SharedNetwork::network));
        return toCome.anyMatch(name::equals)
                ? provenance.pending(
                        ProblemCode.NETWORK_PENDING,
                        "the network " + name + " is not made yet",
                        "see its problem in netmoor status")
                : provenance.error(
                        ProblemCode.NETWORK_ABSENT,
                        "there is no network " + name,
                        Spelling.cure(name, known, "add it to networks in the policy file"));
    }

    private static Optional<Problem> obstacle(Network network, Set<String> joined, Provenance provenance) {
        if (network.is(DriverConfig.Type.NEUTRON)) {
            return Optional.of(provenance.error(
                    ProblemCode.NETWORK_UNSUPPORTED,
                    "only Docker can connect a container to the neutron network " + network.name(),
                    "use docker run --network, or docker network connect"));
        }
        if (network.driverConfig() == null || !network.driverConfig().ownAddresses()) {
            return Optional.of(provenance.error(
                    ProblemCode.NETWORK_UNSUPPORTED,
                    "Docker gives out the addresses of " + network.name(),
                    "use docker network connect, or create it with --driver netmoor --ipam-driver netmoor"));
        }
        return joined.add(network.id())
                ? Optional.empty()
                : Optional.of(provenance.notice(
                        ProblemCode.SETTING_IGNORED,
                        "it is on " + network.name() + " already, so this item is ignored",
                        "remove the item"));
    }

    private void keep(Request request, IpAddress held) {
        boolean overruled = request.item().setting().addresses().stream()
                .anyMatch(stated -> stated.family() == held.family() && !stated.equals(held));
        if (!overruled
                && allocator.keep(request.network(), held, request.container().name())) {
            given.put(addressKey(request, held.family()), held);
        }
    }

    private Endpoint endpointOf(Request request) {
        Setting.Attachment setting = request.item().setting();
        Network network = request.network();
        ResolvedContainer container = request.container();
        setting.addresses()
                .forEach(stated -> given.computeIfAbsent(
                        addressKey(request, stated.family()),
                        free -> allocator.take(network, stated, container.name())));
        List<IpAddress> addresses = Stream.of(Family.values())
                .filter(network::has)
                .map(family -> given.computeIfAbsent(
                        addressKey(request, family), free -> allocator.choose(network, family, container.name())))
                .toList();
        Mac mac = Macs.of(network, setting.mac(), addresses);
        addresses.forEach(
                address -> leases.add(Lease.ofAddress(container.name(), Key.NETWORKS, address, container.runId())));
        // The type and the parent are part of the endpoint's ID, because a change of either needs new devices.
        DriverConfig driverConfig = requireNonNull(network.driverConfig());
        return new Endpoint(
                network.id(),
                mac,
                addresses,
                List.of(),
                String.join(" ", container.runId(), network.name(), driverConfig.type() + " " + driverConfig.parent()),
                setting.ifname(),
                Endpoint.Stage.PRESENT);
    }

    private static List<Object> addressKey(Request request, Family family) {
        return List.of(request.container().name(), request.network().id(), family);
    }
}

package dev.netmoor.policies.resolve;

import static java.util.Objects.requireNonNull;

import com.google.common.collect.ArrayListMultimap;
import com.google.common.collect.ListMultimap;
import com.google.common.collect.Multimaps;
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
import dev.netmoor.policies.api.PolicyOutput;
import dev.netmoor.policies.ipam.IpAllocator;
import dev.netmoor.policies.ipam.Macs;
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
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** {@code networks}: gives running containers endpoints that Docker knows nothing of. */
public final class Attachments {
    private record Request(ResolvedContainer member, SourcedSetting<Setting.Attachment> stated, Network network) {
        Provenance cause() {
            return member.cause(stated);
        }
    }

    private final Inventory inventory;
    private final PolicyOutput output;
    private final IpAllocator book;
    private final Map<List<Object>, IpAddress> given = new HashMap<>();
    private final List<Lease> leases = new ArrayList<>();

    private Attachments(Inventory inventory, PolicyOutput output) {
        this.inventory = inventory;
        this.output = output;
        this.book = new IpAllocator(inventory.docker(), inventory);
    }

    /** The members with all their endpoints, and the leases on the addresses that this gave. */
    public record Outcome(List<ResolvedContainer> members, List<Lease> leases) {}

    public static Outcome of(List<ResolvedContainer> members, Inventory inventory, PolicyOutput output) {
        return members.stream().noneMatch(member -> member.keys().contains(Key.NETWORKS))
                ? new Outcome(members, List.of())
                : new Attachments(inventory, output).attach(members);
    }

    private Outcome attach(List<ResolvedContainer> members) {
        List<Request> requests = members.stream()
                .filter(member ->
                        member.container().isRunning() && member.keys().contains(Key.NETWORKS))
                .sorted(Comparator.comparing(member -> member.container().startedAt()))
                .flatMap(this::requestsOf)
                .toList();
        ListMultimap<String, Lease> held = Multimaps.index(
                inventory.leases().stream()
                        .filter(lease -> lease.key() == Key.NETWORKS && lease.holder() != null)
                        .toList(),
                lease -> requireNonNull(lease.holder()));
        // The present holders come first, and then those who name their address.
        requests.forEach(request ->
                held.get(request.member().run()).forEach(lease -> keep(request, IpAddress.parse(lease.item()))));
        ListMultimap<String, Endpoint> endpoints = ArrayListMultimap.create();
        IdentityHashMap<Request, Endpoint> made = new IdentityHashMap<>();
        requests.stream()
                .sorted(Comparator.comparing(
                        request -> request.stated().setting().addresses().isEmpty()))
                .forEachOrdered(request -> {
                    try {
                        Endpoint endpoint = endpointOf(request);
                        if (endpoint.addresses().stream()
                                .allMatch(address -> book.isSafe(request.network(), address))) {
                            made.put(request, endpoint);
                        } else {
                            output.report(request.cause()
                                    .pending(
                                            ProblemCode.CLAIM_PENDING,
                                            "etcd is yet to grant " + endpoint.addresses() + " to this host",
                                            "if that lasts, see that etcd answers"));
                        }
                    } catch (BadInputException refusal) {
                        output.report(request.cause()
                                .error(ProblemCode.ADDRESS_UNAVAILABLE, refusal.reason(), refusal.cure()));
                    }
                });
        requests.stream()
                .filter(made::containsKey)
                .forEach(request -> endpoints.put(request.member().name(), requireNonNull(made.get(request))));
        return new Outcome(
                members.stream()
                        .map(member -> member.with(Stream.concat(
                                        member.container().endpoints().stream(), endpoints.get(member.name()).stream())
                                .toList()))
                        .toList(),
                leases);
    }

    private Stream<Request> requestsOf(ResolvedContainer member) {
        Set<String> joined = member.container().endpoints().stream()
                .map(Endpoint::networkId)
                .collect(Collectors.toCollection(HashSet::new));
        List<Request> requests = new ArrayList<>();
        for (SourcedSetting<Setting.Attachment> item : member.settings().all(Setting.Attachment.class)) {
            Provenance cause = member.cause(item);
            String name = item.setting().network();
            Optional<Network> network = inventory.docker().networks().stream()
                    .filter(known -> known.name().equals(name))
                    .findFirst();
            member.lacksOwnNetwork(cause)
                    .or(() -> network.isEmpty()
                            ? Optional.of(unknown(name, cause))
                            : obstacle(network.get(), joined, cause))
                    .ifPresentOrElse(
                            output::report, () -> requests.add(new Request(member, item, network.orElseThrow())));
        }
        return requests.stream();
    }

    private Problem unknown(String name, Provenance cause) {
        List<String> known = inventory.docker().networks().stream()
                .filter(Network::isNetmoorNetwork)
                .map(Network::name)
                .toList();
        return inventory.policy().networks().stream()
                        .anyMatch(declared -> declared.network().name().equals(name))
                ? cause.pending(
                        ProblemCode.NETWORK_PENDING,
                        "the network " + name + " is not made yet",
                        "see its problem in netmoor status")
                : cause.error(
                        ProblemCode.NETWORK_ABSENT,
                        "there is no network " + name,
                        Spelling.cure(name, known, "add it to networks in the policy file"));
    }

    private static Optional<Problem> obstacle(Network network, Set<String> joined, Provenance cause) {
        if (network.driverConfig() == null || !network.driverConfig().ownAddresses()) {
            return Optional.of(cause.error(
                    ProblemCode.NETWORK_UNSUPPORTED,
                    "Docker gives out the addresses of " + network.name(),
                    "use docker network connect, or create it with --driver netmoor --ipam-driver netmoor"));
        }
        return joined.add(network.id())
                ? Optional.empty()
                : Optional.of(cause.notice(
                        ProblemCode.SETTING_IGNORED,
                        "it is on " + network.name() + " already, so this item is ignored",
                        "remove the item"));
    }

    private void keep(Request request, IpAddress held) {
        boolean overruled = request.stated().setting().addresses().stream()
                .anyMatch(stated -> stated.family() == held.family() && !stated.equals(held));
        if (!overruled && book.keep(request.network(), held, request.member().name())) {
            given.put(slot(request, held.family()), held);
        }
    }

    private Endpoint endpointOf(Request request) {
        Setting.Attachment setting = request.stated().setting();
        Network network = request.network();
        ResolvedContainer member = request.member();
        setting.addresses()
                .forEach(stated -> given.computeIfAbsent(
                        slot(request, stated.family()), free -> book.take(network, stated, member.name())));
        List<IpAddress> addresses = Stream.of(Family.values())
                .filter(network::has)
                .map(family -> given.computeIfAbsent(
                        slot(request, family), free -> book.choose(network, family, member.name())))
                .toList();
        Mac mac = Macs.of(network, setting.mac(), addresses);
        addresses.forEach(address -> leases.add(Lease.ofAddress(member.name(), Key.NETWORKS, address, member.run())));
        // Another type or parent needs other devices.
        DriverConfig fabric = requireNonNull(network.driverConfig());
        return new Endpoint(
                network.id(),
                mac,
                addresses,
                List.of(),
                String.join(" ", member.run(), network.name(), fabric.type() + " " + fabric.parent()),
                setting.ifname(),
                Endpoint.Stage.PRESENT);
    }

    private static List<Object> slot(Request request, Family family) {
        return List.of(request.member().name(), request.network().id(), family);
    }
}

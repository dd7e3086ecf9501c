package dev.netmoor.policies.ports;

import dev.netmoor.model.inventory.Reservation;
import dev.netmoor.model.net.IpAddress;
import dev.netmoor.model.problem.Problem;
import dev.netmoor.model.problem.ProblemCode;
import dev.netmoor.model.problem.Provenance;
import dev.netmoor.model.resource.networks.Address;
import dev.netmoor.model.settings.Key;
import dev.netmoor.model.settings.Origin;
import dev.netmoor.model.settings.Setting;
import dev.netmoor.model.settings.SourcedSetting;
import dev.netmoor.policies.cluster.membership.FloatingIpElection;
import dev.netmoor.policies.topology.EndpointAddress;
import dev.netmoor.policies.topology.ResolvedContainer;
import dev.netmoor.policies.topology.Topology;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.stream.Stream;

/** Decides which container holds each floating IP. A live command wins, then the present holder, then the oldest. */
public record FloatingIpAllocator(Topology topology, Consumer<Problem> problems) {

    /** The kernel answers for an address on this device, whichever device its packets arrive on. */
    private static final String ANY_DEVICE = "lo";

    public FloatingIps allocate() {
        PoolReservations reservations = new PoolReservations(topology, problems);
        List<FloatingIp> requests = requests(reservations);
        requests.sort(Comparator.comparing((FloatingIp request) -> !request.movesAnAddress())
                .thenComparing(request -> !isHolder(request))
                .thenComparing(request -> request.item().origin().source())
                .thenComparing(request -> request.container().docker().startedAt()));

        Map<IpAddress, FloatingIp> winners = new HashMap<>();
        List<FloatingIp> held = new ArrayList<>();

        Optional<FloatingIpElection> election = topology.membership()
                .map(membership ->
                        new FloatingIpElection(membership, topology.inventory().leases(), problems));
        for (FloatingIp request : requests) {
            FloatingIp winner = winners.putIfAbsent(request.address(), request);
            if (winner == null
                    && election.map(cluster -> mayHold(cluster, request, reservations))
                            .orElse(true)) {
                held.add(request);
            } else if (winner != null
                    && !winner.container().name().equals(request.container().name())) {
                problems.accept(standsBy(request, winner));
            }
        }

        PoolProblems poolProblems = new PoolProblems(topology.inventory(), problems);
        poolProblems.reportOverlaps();
        List<Reservation> reserved = reservations.own();
        for (Reservation reservation : reserved) {

            FloatingIp winner = winners.get(reservation.address());
            poolProblems.reportIfOutsideItsPool(reservation, winner != null && winner.fromPool());
        }
        FloatingIpElection.Outcome elected =
                election.map(cluster -> cluster.finish(reserved)).orElse(FloatingIpElection.Outcome.NONE);
        return new FloatingIps(
                held,
                Stream.concat(reserved.stream().map(Reservation::lease), elected.leases().stream())
                        .toList(),
                elected.claims());
    }

    private List<FloatingIp> requests(PoolReservations reservations) {
        List<FloatingIp> requests = new ArrayList<>();
        List<ResolvedContainer> containers = topology.withSetting(Key.FLOATING_IP);
        // If a pool has too few addresses, the containers that started first get them.
        containers.stream()
                .sorted(Comparator.comparing((ResolvedContainer container) ->
                                container.docker().isStarting())
                        .thenComparing(container -> container.docker().startedAt()))
                .forEachOrdered(container -> container
                        .settings()
                        .all(Setting.PooledIp.class)
                        .forEach(item -> requests.addAll(requestsFromPool(container, item, reservations))));
        for (ResolvedContainer container : containers) {
            container.settings().all(Setting.FloatingIp.class).stream()
                    .filter(item -> respectsReservation(container, item, reservations))
                    .forEach(item -> requestOf(container, item, false).ifPresent(requests::add));
        }
        return requests;
    }

    private List<FloatingIp> requestsFromPool(
            ResolvedContainer container, SourcedSetting<Setting.PooledIp> item, PoolReservations reservations) {
        Optional<Problem> notOwn = container.problemIfNamespaceNotOwn(container.provenance(item));
        if (notOwn.isPresent()) {
            problems.accept(notOwn.get());
            return List.of();
        }
        return reservations.addressesFor(container, item).stream()
                .map(address -> new SourcedSetting<>(
                        new Setting.FloatingIp(address, item.setting().device()), item.origin()))
                .flatMap(resolved -> requestOf(container, resolved, true).stream())
                .toList();
    }

    /** Only a live command can take an address that is reserved for another name. */
    private boolean respectsReservation(
            ResolvedContainer container, SourcedSetting<Setting.FloatingIp> item, PoolReservations reservations) {
        Optional<Reservation> obstacle = reservations
                .at(item.setting().address())
                .filter(reservation -> item.origin().source() != Origin.Source.LIVE_COMMAND
                        && !reservation.container().equals(PoolReservations.nameFor(container, item)));
        obstacle.ifPresent(reservation -> problems.accept(container
                .provenance(item)
                .error(
                        ProblemCode.ADDRESS_IN_USE,
                        reservation.address() + " is reserved for " + reservation.container() + " in the pool "
                                + reservation.pool(),
                        "choose another address, or run netmoor unfloat " + reservation.container() + " "
                                + reservation.address())));
        return obstacle.isEmpty();
    }

    /** Returns the container's address that an outside address can be translated to, or reports why there is none. */
    static Optional<EndpointAddress> targetFor(
            IpAddress outside, ResolvedContainer container, Provenance provenance, Consumer<Problem> problems) {
        Optional<Problem> notOwn = container.problemIfNamespaceNotOwn(provenance);
        if (notOwn.isPresent()) {
            problems.accept(notOwn.get());
            return Optional.empty();
        }
        Optional<EndpointAddress> target = container.dnatTarget(outside.family());
        if (target.isEmpty()) {
            problems.accept(provenance.pending(
                    ProblemCode.ADDRESS_MISSING,
                    "it has no " + outside.family() + " address that " + outside + " could stand for",
                    "connect it to a bridge network that is not internal"));
        }
        return target;
    }

    private Optional<FloatingIp> requestOf(
            ResolvedContainer container, SourcedSetting<Setting.FloatingIp> item, boolean fromPool) {
        IpAddress address = item.setting().address();
        Provenance provenance = container.provenance(item);
        Optional<String> inUse = topology.whyInUse(address);
        if (inUse.isPresent()) {
            problems.accept(provenance.error(
                    ProblemCode.ADDRESS_IN_USE,
                    address + " " + inUse.get(),
                    "choose an address that nothing else uses"));
            return Optional.empty();
        }
        return targetFor(address, container, provenance, problems)
                .map(target -> new FloatingIp(container, item, target, deviceFor(item.setting()), fromPool));
    }

    private String deviceFor(Setting.FloatingIp setting) {
        return Optional.ofNullable(setting.device())
                .or(() -> topology.inventory().host().addresses().stream()
                        .filter(own -> own.subnet().contains(setting.address()))
                        .max(Comparator.comparingInt(Address::prefixLength))
                        .map(Address::device))
                .orElse(ANY_DEVICE);
    }

    private boolean mayHold(FloatingIpElection election, FloatingIp request, PoolReservations reservations) {
        String name = PoolReservations.nameFor(request.container(), request.item());
        return election.mayHold(
                request.address(),
                reservations
                        .at(request.address())
                        .filter(reservation -> reservation.container().equals(name))
                        .orElse(null),
                request.isFromLiveCommand(),
                isHolder(request),
                request.provenance());
    }

    private boolean isHolder(FloatingIp request) {
        String runId = request.container().runId();
        return topology.inventory().leases().stream()
                .anyMatch(lease -> runId.equals(lease.holder()) && lease.isFor(Key.FLOATING_IP, request.address()));
    }

    private static Problem standsBy(FloatingIp request, FloatingIp winner) {
        String name = request.container().name();
        return request.provenance()
                .notice(
                        ProblemCode.FLOATING_IP_STANDBY,
                        winner.container().name() + " holds " + request.address() + " ("
                                + winner.provenance().place() + "), and " + name + " stands by",
                        "to move it now, run: netmoor float " + name + " " + request.address());
    }
}

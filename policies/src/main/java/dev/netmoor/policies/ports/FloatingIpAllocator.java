package dev.netmoor.policies.ports;

import dev.netmoor.model.cluster.ClusterRecord;
import dev.netmoor.model.net.IpAddress;
import dev.netmoor.model.problem.Problem;
import dev.netmoor.model.problem.ProblemCode;
import dev.netmoor.model.problem.Provenance;
import dev.netmoor.model.resource.networks.Address;
import dev.netmoor.model.settings.Key;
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

/** Decides which container holds each floating IP. A live command wins, then the present holder, then the oldest. */
public record FloatingIpAllocator(Topology topology, Consumer<Problem> problems) {

    /** The kernel answers for an address on this device, whichever device its packets arrive on. */
    private static final String ANY_DEVICE = "lo";

    public FloatingIps allocate() {
        List<FloatingIp> requests = new ArrayList<>();
        for (ResolvedContainer container : topology.withSetting(Key.FLOATING_IP)) {
            container
                    .settings()
                    .all(Setting.FloatingIp.class)
                    .forEach(item -> requestOf(container, item).ifPresent(requests::add));
        }
        requests.sort(Comparator.comparing((FloatingIp request) -> !request.isFromLiveCommand())
                .thenComparing(request -> !isHolder(request))
                .thenComparing(request -> request.item().origin().source())
                .thenComparing(request -> request.container().docker().startedAt()));
        Map<IpAddress, FloatingIp> winners = new HashMap<>();
        List<FloatingIp> held = new ArrayList<>();
        List<ClusterRecord> claims = new ArrayList<>();
        for (FloatingIp request : requests) {
            FloatingIp winner = winners.putIfAbsent(request.address(), request);
            if (winner == null && thisHostMayHold(request, claims)) {
                held.add(request);
            } else if (winner != null
                    && !winner.container().name().equals(request.container().name())) {
                problems.accept(standsBy(request, winner));
            }
        }
        return new FloatingIps(held, claims);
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

    private Optional<FloatingIp> requestOf(ResolvedContainer container, SourcedSetting<Setting.FloatingIp> item) {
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
                .map(target -> new FloatingIp(container, item, target, deviceFor(item.setting())));
    }

    private String deviceFor(Setting.FloatingIp setting) {
        return Optional.ofNullable(setting.device())
                .or(() -> topology.inventory().host().addresses().stream()
                        .filter(own -> own.subnet().contains(setting.address()))
                        .max(Comparator.comparingInt(Address::prefixLength))
                        .map(Address::device))
                .orElse(ANY_DEVICE);
    }

    private boolean thisHostMayHold(FloatingIp request, List<ClusterRecord> claims) {
        return topology.membership()
                .map(membership -> new FloatingIpElection(membership, claims::add, problems)
                        .mayHold(
                                request.address(),
                                request.isFromLiveCommand(),
                                isHolder(request),
                                request.provenance()))
                .orElse(true);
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

package dev.netmoor.policies.ports;

import static java.util.Objects.requireNonNull;

import com.google.common.collect.Iterables;
import com.google.common.collect.Table;
import dev.netmoor.model.inventory.Lease;
import dev.netmoor.model.net.Binding;
import dev.netmoor.model.net.PortRange;
import dev.netmoor.model.net.Ports;
import dev.netmoor.model.problem.Problem;
import dev.netmoor.model.problem.ProblemCode;
import dev.netmoor.model.problem.Provenance;
import dev.netmoor.model.settings.Key;
import dev.netmoor.model.settings.Origin;
import dev.netmoor.policies.topology.ResolvedContainer;
import dev.netmoor.policies.topology.Topology;
import java.util.ArrayList;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Decides the claims on ports that something else may want too. The present holder of a port keeps it. A process that
 * listens on one address shares its port with a claim on all addresses, whichever came first.
 */
final class ContestedPorts {
    /** This pool lies above Linux's ephemeral ports, which outgoing connections use. */
    private static final PortRange FIRST_POOL = new PortRange(61_000, PortRange.HIGHEST);

    private static final PortRange SECOND_POOL = new PortRange(32_768, 60_999);

    private record ForeignOwner(Binding binding, @Nullable String container) {
        boolean canShareWith(PortClaim claim) {
            return container == null && !binding.address().isAny() && claim.isOnAllAddresses();
        }

        @Override
        public String toString() {
            return container == null
                    ? "a process on the host listens on " + binding
                    : "Docker publishes " + binding + " for " + container;
        }
    }

    /** A claim, with the ports that it had before and whether this very run of its container holds them. */
    private record Request(PortClaim claim, @Nullable PortRange earlier, boolean holds) {}

    private final List<PortClaim> claims;
    private final Predicate<Ports> reserved;
    private final PortOwners<ForeignOwner> foreignOwners = new PortOwners<>();
    private final PortOwners<PortClaim> given = new PortOwners<>();
    private final PortOwners<PortClaim> held = new PortOwners<>();
    private final IdentityHashMap<PortClaim, PortRange> grants;
    private final List<Problem> problems = new ArrayList<>();

    /**
     * Decides all the claims.
     *
     * @param listeners the ports of the host's processes
     * @param earlier by name and item
     * @param claims strongest first
     * @param reserved the ports that a free choice must avoid, which covers those of claims that are not among these
     */
    ContestedPorts(
            Topology topology,
            List<Binding> listeners,
            Table<String, String, Lease> earlier,
            List<PortClaim> claims,
            Predicate<Ports> reserved) {
        this.claims = claims;
        this.reserved = reserved;
        grants = new IdentityHashMap<>(claims.size());
        listeners.forEach(binding -> foreignOwners.put(binding, new ForeignOwner(binding, null)));
        for (ResolvedContainer container : topology.localContainers()) {
            container
                    .docker()
                    .dockerPorts()
                    .forEach(port ->
                            foreignOwners.put(port.binding(), new ForeignOwner(port.binding(), container.name())));
        }
        List<Request> requests = claims.stream()
                .map(claim -> requestOf(claim, claim.leaseIn(earlier)))
                .toList();
        // Claims with fixed ports go first, so that netmoor never chooses a port that a setting names.
        requests.stream()
                .filter(request -> request.claim().fixedPorts() != null)
                .forEach(this::decideFixed);
        requests.stream()
                .filter(request -> request.claim().fixedPorts() == null)
                .forEach(this::choose);
    }

    private Request requestOf(PortClaim claim, @Nullable Lease lease) {
        if (lease == null) {
            return new Request(claim, null, false);
        }
        boolean holds = claim.claimant().runId().equals(lease.holder());
        if (holds) {
            claim.bindings(lease.numbers()).forEach(binding -> held.put(binding, claim));
        }
        return new Request(claim, lease.numbers(), holds);
    }

    /** Returns the grants in the order of the claims. */
    List<PortGrant> grants() {
        return claims.stream()
                .filter(grants::containsKey)
                .map(claim -> new PortGrant(claim, requireNonNull(grants.get(claim))))
                .toList();
    }

    /** The listeners that keep their address, on ports that were granted on all addresses. */
    List<Binding> listenersBeside(PortGrant grant) {
        return foreignOwners.owners(grant.claim().bindings(grant.ports())).stream()
                .filter(owner -> owner.canShareWith(grant.claim()))
                .map(ForeignOwner::binding)
                .toList();
    }

    List<Problem> problems() {
        return problems;
    }

    private void decideFixed(Request request) {
        PortRange ports = requireNonNull(request.claim().fixedPorts());
        obstacle(request, ports)
                .ifPresentOrElse(reason -> refuse(request.claim(), reason), () -> grant(request.claim(), ports));
    }

    private void choose(Request request) {
        Stream<PortRange> unshared = candidates(request.claim())
                .filter(ports ->
                        foreignOwners.owners(request.claim().bindings(ports)).isEmpty());
        Stream.concat(Stream.ofNullable(request.earlier()), unshared)
                .filter(ports -> obstacle(request, ports).isEmpty())
                .findFirst()
                .ifPresentOrElse(
                        ports -> grant(request.claim(), ports),
                        () -> refuse(request.claim(), "there is no free host port to choose"));
    }

    private void grant(PortClaim claim, PortRange ports) {
        grants.put(claim, ports);
        List<Binding> bindings = claim.bindings(ports);
        bindings.forEach(binding -> given.put(binding, claim));
        foreignOwnerOf(bindings, claim).ifPresent(late -> problems.add(lateOwnerProblem(late, claim)));
    }

    private static Problem lateOwnerProblem(ForeignOwner late, PortClaim claim) {
        String reason = late + ", but " + claim.claimant().name() + " had it first and gets its traffic";
        String cure = "move one of the two to another port";
        return late.container() == null
                ? claim.provenance().notice(ProblemCode.PORT_IN_USE, reason, cure)
                : Provenance.ofSetting(late.container(), Key.PUBLISH, Origin.DOCKER_PORTS)
                        .error(ProblemCode.PORT_IN_USE, reason, cure);
    }

    private void refuse(PortClaim claim, String reason) {
        problems.add(claim.provenance()
                .error(
                        ProblemCode.PORT_IN_USE,
                        "cannot publish " + claim.publish() + ": " + reason,
                        "free the port, or choose another"));
    }

    private Optional<String> obstacle(Request request, PortRange ports) {
        List<Binding> bindings = request.claim().bindings(ports);
        List<PortClaim> holders = held.owners(bindings);
        // A container's own lease does not block it. Among its own items, the stronger source wins.
        holders.removeIf(holder ->
                holder.claimant().name().equals(request.claim().claimant().name()));
        PortClaim other = Iterables.getFirst(given.owners(bindings), Iterables.getFirst(holders, null));
        if (other != null) {
            return Optional.of(other.claimant().name() + " has the port for " + other.publish() + " ("
                    + other.provenance().place() + ")");
        }
        return request.holds() && ports.equals(request.earlier())
                ? Optional.empty()
                : foreignOwnerOf(bindings, request.claim()).map(ForeignOwner::toString);
    }

    private Optional<ForeignOwner> foreignOwnerOf(List<Binding> bindings, PortClaim claim) {
        return foreignOwners.owners(bindings).stream()
                .filter(owner -> !owner.canShareWith(claim))
                .findFirst();
    }

    private Stream<PortRange> candidates(PortClaim claim) {
        PortRange stated = claim.publish().hostPorts();
        // The search starts at a place that the name decides, so a re-created container tends to get its port back.
        int start = (claim.claimant().name() + " " + claim.publish()).hashCode();
        int size = claim.publish().containerPorts().range().size();
        return stated != null
                ? rangesIn(stated, size, 0)
                : Stream.concat(rangesIn(FIRST_POOL, size, start), rangesIn(SECOND_POOL, size, start))
                        .filter(ports -> !reserved.test(new PortGrant(claim, ports).hostPorts()));
    }

    private static Stream<PortRange> rangesIn(PortRange pool, int size, long start) {
        int count = pool.size() - size + 1;
        return IntStream.range(0, count)
                .map(step -> pool.first() + Math.floorMod(start + step, count))
                .mapToObj(first -> new PortRange(first, first + size - 1));
    }
}

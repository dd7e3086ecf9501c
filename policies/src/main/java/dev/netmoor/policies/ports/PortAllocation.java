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
 * Gives out the host's ports. The present holder keeps a port, and nobody is given one that another has. A process that
 * listens on one address shares its port with a claim on all addresses, whichever came first.
 */
final class PortAllocation {
    /** Above Linux's ephemeral ports, which outgoing connections use. */
    private static final PortRange FIRST_POOL = new PortRange(61_000, PortRange.HIGHEST);

    private static final PortRange SECOND_POOL = new PortRange(32_768, 60_999);

    private record Outsider(Binding binding, @Nullable String container) {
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
    private record Bid(PortClaim claim, @Nullable PortRange earlier, boolean holds) {}

    private final List<PortClaim> claims;
    private final Predicate<Ports> spokenFor;
    private final PortOwners<Outsider> outsiders = new PortOwners<>();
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
     * @param spokenFor the ports that a free choice must avoid, which covers those of claims that are not among these
     */
    PortAllocation(
            Topology topology,
            List<Binding> listeners,
            Table<String, String, Lease> earlier,
            List<PortClaim> claims,
            Predicate<Ports> spokenFor) {
        this.claims = claims;
        this.spokenFor = spokenFor;
        grants = new IdentityHashMap<>(claims.size());
        listeners.forEach(binding -> outsiders.put(binding, new Outsider(binding, null)));
        for (ResolvedContainer member : topology.localContainers()) {
            member.container()
                    .dockerPorts()
                    .forEach(port -> outsiders.put(port.binding(), new Outsider(port.binding(), member.name())));
        }
        List<Bid> bids =
                claims.stream().map(claim -> bid(claim, claim.leaseIn(earlier))).toList();
        // Those who name their ports go first, so that no choice takes a port that was asked for.
        bids.stream().filter(bid -> bid.claim().namedPorts() != null).forEach(this::decideNamed);
        bids.stream().filter(bid -> bid.claim().namedPorts() == null).forEach(this::choose);
    }

    private Bid bid(PortClaim claim, @Nullable Lease lease) {
        if (lease == null) {
            return new Bid(claim, null, false);
        }
        boolean holds = claim.claimant().run().equals(lease.holder());
        if (holds) {
            claim.bindings(lease.numbers()).forEach(binding -> held.put(binding, claim));
        }
        return new Bid(claim, lease.numbers(), holds);
    }

    /** In the order of the claims. */
    List<PortClaim.Grant> grants() {
        return claims.stream()
                .filter(grants::containsKey)
                .map(claim -> new PortClaim.Grant(claim, requireNonNull(grants.get(claim))))
                .toList();
    }

    /** The listeners that keep their address, on ports that were granted on all addresses. */
    List<Binding> listenersBeside(PortClaim.Grant grant) {
        return outsiders.owners(grant.claim().bindings(grant.ports())).stream()
                .filter(outsider -> outsider.canShareWith(grant.claim()))
                .map(Outsider::binding)
                .toList();
    }

    List<Problem> problems() {
        return problems;
    }

    private void decideNamed(Bid bid) {
        PortRange ports = requireNonNull(bid.claim().namedPorts());
        obstacle(bid, ports).ifPresentOrElse(reason -> refuse(bid.claim(), reason), () -> grant(bid.claim(), ports));
    }

    private void choose(Bid bid) {
        Stream<PortRange> unshared = candidates(bid.claim())
                .filter(ports -> outsiders.owners(bid.claim().bindings(ports)).isEmpty());
        Stream.concat(Stream.ofNullable(bid.earlier()), unshared)
                .filter(ports -> obstacle(bid, ports).isEmpty())
                .findFirst()
                .ifPresentOrElse(
                        ports -> grant(bid.claim(), ports),
                        () -> refuse(bid.claim(), "there is no free host port to choose"));
    }

    private void grant(PortClaim claim, PortRange ports) {
        grants.put(claim, ports);
        List<Binding> bindings = claim.bindings(ports);
        bindings.forEach(binding -> given.put(binding, claim));
        outsiderOn(bindings, claim).ifPresent(late -> problems.add(cameSecond(late, claim)));
    }

    private static Problem cameSecond(Outsider late, PortClaim claim) {
        String reason = late + ", but " + claim.claimant().name() + " had it first and gets its traffic";
        String cure = "move one of the two to another port";
        return late.container() == null
                ? claim.cause().notice(ProblemCode.PORT_IN_USE, reason, cure)
                : Provenance.ofSetting(late.container(), Key.PUBLISH, Origin.DOCKER_PORTS)
                        .error(ProblemCode.PORT_IN_USE, reason, cure);
    }

    private void refuse(PortClaim claim, String reason) {
        problems.add(claim.cause()
                .error(
                        ProblemCode.PORT_IN_USE,
                        "cannot publish " + claim.publish() + ": " + reason,
                        "free the port, or choose another"));
    }

    private Optional<String> obstacle(Bid bid, PortRange ports) {
        List<Binding> bindings = bid.claim().bindings(ports);
        List<PortClaim> holders = held.owners(bindings);
        // A container's own hold does not stop it: among its own items, the stronger source wins.
        holders.removeIf(
                holder -> holder.claimant().name().equals(bid.claim().claimant().name()));
        PortClaim rival = Iterables.getFirst(given.owners(bindings), Iterables.getFirst(holders, null));
        if (rival != null) {
            return Optional.of(rival.claimant().name() + " has the port for " + rival.publish() + " ("
                    + rival.cause().place() + ")");
        }
        return bid.holds() && ports.equals(bid.earlier())
                ? Optional.empty()
                : outsiderOn(bindings, bid.claim()).map(Outsider::toString);
    }

    private Optional<Outsider> outsiderOn(List<Binding> bindings, PortClaim claim) {
        return outsiders.owners(bindings).stream()
                .filter(outsider -> !outsider.canShareWith(claim))
                .findFirst();
    }

    private Stream<PortRange> candidates(PortClaim claim) {
        PortRange stated = claim.publish().hostPorts();
        // The search starts at a place that the name decides, so a re-created container tends to get its port back.
        int start = (claim.claimant().name() + " " + claim.publish()).hashCode();
        int size = claim.publish().containerPorts().range().size();
        return stated != null
                ? runs(stated, size, 0)
                : Stream.concat(runs(FIRST_POOL, size, start), runs(SECOND_POOL, size, start))
                        .filter(ports -> !spokenFor.test(new PortClaim.Grant(claim, ports).hostPorts()));
    }

    private static Stream<PortRange> runs(PortRange pool, int size, long start) {
        int count = pool.size() - size + 1;
        return IntStream.range(0, count)
                .map(step -> pool.first() + Math.floorMod(start + step, count))
                .mapToObj(first -> new PortRange(first, first + size - 1));
    }
}

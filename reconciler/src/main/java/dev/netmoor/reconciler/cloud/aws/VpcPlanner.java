package dev.netmoor.reconciler.cloud.aws;

import static java.util.Objects.requireNonNull;

import com.google.common.collect.Maps;
import dev.netmoor.model.cluster.ClusterRecord;
import dev.netmoor.model.cluster.ClusterState;
import dev.netmoor.model.docker.DockerState;
import dev.netmoor.model.docker.Network;
import dev.netmoor.model.problem.Problem;
import dev.netmoor.model.problem.ProblemCode;
import dev.netmoor.model.problem.Provenance;
import dev.netmoor.policies.cluster.membership.Membership;
import dev.netmoor.policies.cluster.membership.TunnelDevices;
import dev.netmoor.reconciler.plan.CloudAction;
import dev.netmoor.reconciler.plan.CloudState;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Optional;

/** Compares a VPC with the blocks that etcd has granted. A route is netmoor's if it leads to this host, or if etcd has a mark for it. */
final class VpcPlanner {
    private final VpcState state;
    private final Membership membership;
    private final ClusterState cluster;
    private final Collection<TunnelDevices> networks;
    private final List<CloudAction> actions = new ArrayList<>();
    private final List<Problem> problems = new ArrayList<>();

    VpcPlanner(VpcState state, Membership membership, DockerState docker) {
        this.state = state;
        this.membership = membership;
        this.cluster = membership.cluster();
        this.networks = TunnelDevices.byNetworkName(membership, docker).values();
    }

    CloudState.Plan plan() {
        List<Network> inVpc = networks.stream()
                .map(TunnelDevices::network)
                .filter(Network::isInVpc)
                .toList();
        List<String> tables = inVpc.isEmpty() ? List.of() : chosenTables();
        // Deletions come first, because they make room in a full table.
        if (cluster.current() && membership.isAdmitted()) {
            cluster.all(ClusterRecord.VpcRoute.class).stream()
                    .filter(mark -> mark.vpc().equals(state.vpc()) && isObsolete(mark, tables))
                    .forEach(this::remove);
        }
        if (!inVpc.isEmpty() && state.checksSource()) {
            actions.add(new VpcAction.TurnOffSourceCheck(
                    state.networkInterface(), Provenance.ofNetwork(null, inVpc.get(0))));
        }
        for (Network network : inVpc) {
            for (String table : tables) {
                network.ownBlocks()
                        .forEach(block -> keep(
                                new ClusterRecord.VpcRoute(
                                        state.vpc(),
                                        table,
                                        network.name(),
                                        block,
                                        state.networkInterface(),
                                        membership.name()),
                                Provenance.ofNetwork(null, network)));
            }
        }
        return new CloudState.Plan(actions, problems);
    }

    private List<String> chosenTables() {
        List<String> stated = state.query().settings().routeTables();
        if (stated.isEmpty()) {
            return Maps.filterValues(state.tables(), table -> !table.isOfGateway()).keySet().stream()
                    .sorted()
                    .toList();
        }
        stated.stream()
                .filter(id -> !state.tables().containsKey(id))
                .forEach(id -> problems.add(membership
                        .provenance()
                        .error(
                                ProblemCode.CLOUD_REFUSED,
                                "this host's VPC " + state.vpc() + " has no route table " + id,
                                "correct route-tables")));
        return stated.stream().filter(state.tables()::containsKey).toList();
    }

    /** A block's owner looks after its routes, and every node after those of a block without an owner. */
    private boolean isObsolete(ClusterRecord.VpcRoute mark, List<String> tables) {
        ClusterRecord.Block own = new ClusterRecord.Block(mark.network(), mark.block(), membership.name());
        Optional<ClusterRecord.Block> claim = cluster.at(own.key(), ClusterRecord.Block.class);
        if (claim.isEmpty()) {
            return true;
        }
        return claim.get().equals(own)
                && networks.stream()
                        .map(TunnelDevices::network)
                        .anyMatch(network -> network.name().equals(mark.network())
                                && !(network.isInVpc() && tables.contains(mark.table())));
    }

    private void remove(ClusterRecord.VpcRoute mark) {
        boolean hasRoute = Optional.ofNullable(state.tables().get(mark.table()))
                .flatMap(table -> table.routeTo(mark.block()))
                .filter(route -> isMarkedBy(mark, route))
                .isPresent();
        actions.add(new VpcAction.RemoveRoute(mark, hasRoute, Provenance.unwanted(null)));
    }

    private void keep(ClusterRecord.VpcRoute wanted, Provenance provenance) {
        VpcState.Table table = requireNonNull(state.tables().get(wanted.table()));
        ClusterRecord.VpcRoute mark =
                cluster.at(wanted.key(), ClusterRecord.VpcRoute.class).orElse(null);
        VpcState.Route present = table.routeTo(wanted.block()).orElse(null);
        boolean leadsHere = present != null && present.target().equals(wanted.networkInterface());
        boolean isForeign = present != null && !leadsHere && (mark == null || !isMarkedBy(mark, present));
        table.routes().stream()
                .filter(route -> wanted.block().contains(route.destination())
                        && (route.equals(present) ? isForeign : !route.target().equals(wanted.networkInterface())))
                .forEach(route -> problems.add(provenance.error(
                        ProblemCode.CLOUD_CONFLICT,
                        wanted.table() + " has a route for " + route.destination()
                                + (route.isBlackhole() ? " that is a blackhole" : " to " + route.target())
                                + ", which is not netmoor's and takes packets for this host's " + wanted.block(),
                        "delete that route, or give the network another subnet")));
        boolean isInPlace = leadsHere && !requireNonNull(present).isBlackhole() && wanted.equals(mark);
        boolean isBeingRemoved = actions.stream()
                .anyMatch(action -> action instanceof VpcAction.RemoveRoute removal
                        && removal.mark().equals(mark));
        if (isForeign || isInPlace || isBeingRemoved) {
            return;
        }
        if (cluster.current() || wanted.equals(mark)) {
            actions.add(new VpcAction.PutRoute(wanted, mark, present, provenance));
        }
    }

    private static boolean isMarkedBy(ClusterRecord.VpcRoute mark, VpcState.Route route) {
        return route.isBlackhole() || route.target().equals(mark.networkInterface());
    }
}

package dev.netmoor.policies.cluster.membership;

import dev.netmoor.model.cluster.ClusterRecord;
import dev.netmoor.model.docker.Network;
import dev.netmoor.model.inventory.Inventory;
import dev.netmoor.model.net.Family;
import dev.netmoor.model.problem.Problem;
import dev.netmoor.model.problem.ProblemCode;
import dev.netmoor.model.problem.Provenance;
import dev.netmoor.model.settings.PolicyFile;
import dev.netmoor.model.text.BadInputException;
import dev.netmoor.model.text.Text;
import dev.netmoor.policies.parse.setting.NetworkOptions;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;

/** Finds the networks that a host should have: those of its file, those made with its Docker, and those of other nodes. */
final class SharedNetworks {
    private final Inventory inventory;
    private final Consumer<Problem> problems;
    private final Map<String, PolicyFile.DeclaredNetwork> byName = new LinkedHashMap<>();
    private final List<Network> ownClusterNetworks = new ArrayList<>();

    SharedNetworks(Inventory inventory, Consumer<Problem> problems) {
        this.inventory = inventory;
        this.problems = problems;
        inventory.policy().networks().forEach(this::addOwn);
        inventory.docker().networks().stream()
                .filter(network ->
                        network.isWholeClusterNetwork() && !byName.containsKey(network.name()) && !isDeleted(network))
                .forEach(made -> declaration(
                                made.id(), made.name(), made.internal(), NetworkOptions.of(made), made.place())
                        .ifPresent(this::addOwn));
        Membership.of(inventory).stream().flatMap(Membership::takenNetworks).forEach(this::addThatOfAnother);
    }

    List<PolicyFile.DeclaredNetwork> all() {
        return List.copyOf(byName.values());
    }

    /** Returns the record that offers one of this host's networks to the others, unless another node offers it already. */
    Optional<ClusterRecord> offerOf(Network network, Membership membership) {
        if (!membership.settings().sharesNetworks() || !ownClusterNetworks.contains(network)) {
            return Optional.empty();
        }
        ClusterRecord offer = new ClusterRecord.SharedNetwork(
                network.name(), membership.name(), network.internal(), NetworkOptions.of(network));
        boolean isOfAnother = membership
                .cluster()
                .at(offer.key(), ClusterRecord.SharedNetwork.class)
                .filter(present -> !present.isKeptBy(membership.name())
                        && membership.node(present.declaredBy()).isPresent())
                .isPresent();
        return isOfAnother ? Optional.empty() : Optional.of(offer);
    }

    private void addOwn(PolicyFile.DeclaredNetwork declared) {
        byName.put(declared.network().name(), declared);
        if (declared.network().span() != null) {
            ownClusterNetworks.add(declared.network());
        }
    }

    private boolean isDeleted(Network network) {
        return inventory.driverState().networks().stream()
                .anyMatch(entry -> entry.deleted() && entry.network().id().equals(network.id()));
    }

    private void addThatOfAnother(ClusterRecord.SharedNetwork shared) {
        String name = shared.network();
        if (!byName.containsKey(name)) {
            declaration(
                            Network.UNREGISTERED + name,
                            name,
                            shared.internal(),
                            shared.options(),
                            "network " + name + " of the node " + shared.declaredBy())
                    .ifPresent(declared -> byName.put(name, declared));
        }
    }

    private Optional<PolicyFile.DeclaredNetwork> declaration(
            String id, String name, boolean internal, Map<String, String> stated, String place) {
        try {
            NetworkOptions options = NetworkOptions.of(stated).set(NetworkOptions.DECLARED, name);
            Network bare = options.network(id, name, internal, List.of());
            if (bare.span() == null) {
                throw new BadInputException("it does not reach across hosts", "declare it again");
            }
            Network network = bare.with(bare.reach().stream()
                    .map(block -> new Network.Subnet(block, Network.gatewayOf(block)))
                    .toList());
            NetworkOptions.check(network);
            return Optional.of(new PolicyFile.DeclaredNetwork(network, network.has(Family.IPV6), place));
        } catch (BadInputException unusable) {
            problems.accept(Provenance.of(null, Text.printable(place))
                    .error(
                            ProblemCode.NETWORK_REFUSED,
                            unusable.reason(),
                            unusable.cure() + ", or upgrade this netmoor"));
            return Optional.empty();
        }
    }
}

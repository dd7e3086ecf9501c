package dev.netmoor.policies.cluster.membership;

import static java.util.Objects.requireNonNull;

import dev.netmoor.model.cluster.ClusterRecord;
import dev.netmoor.model.docker.ClusterSpan;
import dev.netmoor.model.docker.DriverConfig;
import dev.netmoor.model.docker.Network;
import dev.netmoor.model.inventory.Inventory;
import dev.netmoor.model.net.Cidr;
import dev.netmoor.model.problem.Problem;
import dev.netmoor.model.problem.ProblemCode;
import dev.netmoor.model.problem.Provenance;
import dev.netmoor.model.settings.PolicyFile;
import dev.netmoor.model.text.BadInputException;
import dev.netmoor.policies.addresses.FirstFit;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Claims this host's block of each shared network, and narrows the policy's networks to the blocks that it owns. */
public final class SubnetClaims {
    private final Inventory inventory;
    private final Membership membership;
    private final SharedNetworks networks;
    private final Consumer<Problem> problems;
    private final Map<String, ClusterRecord> claims = new LinkedHashMap<>();

    /**
     * The result of the claims.
     *
     * @param policy the policy with every network that the host should have, but for the shared ones in which it has no block
     * @param claims the records that etcd should have
     * @param networkNames the names of all those networks, with or without a block
     */
    public record Outcome(PolicyFile policy, List<ClusterRecord> claims, Set<String> networkNames) {}

    private SubnetClaims(
            Inventory inventory, Membership membership, SharedNetworks networks, Consumer<Problem> problems) {
        this.inventory = inventory;
        this.membership = membership;
        this.networks = networks;
        this.problems = problems;
    }

    public static Outcome of(Inventory inventory, Consumer<Problem> problems) {
        SharedNetworks networks = new SharedNetworks(inventory, problems);
        Optional<SubnetClaims> member =
                Membership.of(inventory).map(membership -> new SubnetClaims(inventory, membership, networks, problems));
        member.ifPresent(SubnetClaims::claimWhatIsInUse);
        List<PolicyFile.DeclaredNetwork> narrowed = new ArrayList<>();
        for (PolicyFile.DeclaredNetwork declared : networks.all()) {
            if (declared.network().is(DriverConfig.Type.NEUTRON)) {
                NeutronNetworks.completed(declared, inventory.driverState().neutron(), problems)
                        .ifPresent(narrowed::add);
                continue;
            }
            if (declared.network().span() == null) {
                narrowed.add(declared);
                continue;
            }
            if (member.isEmpty()) {
                problems.accept(withoutCluster(declared));
            }
            member.flatMap(claims -> claims.narrow(declared))
                    .or(() -> narrowedByUse(declared, inventory))
                    .ifPresent(narrowed::add);
        }
        return new Outcome(
                inventory.policy().withNetworks(narrowed),
                member.map(claims -> List.copyOf(claims.claims.values())).orElse(List.of()),
                networks.all().stream()
                        .map(declared -> declared.network().name())
                        .collect(Collectors.toSet()));
    }

    public static Problem withoutCluster(PolicyFile.DeclaredNetwork declared) {
        return Provenance.ofDeclared(declared)
                .error(
                        ProblemCode.CLUSTER_ABSENT,
                        "the network " + declared.network().name()
                                + " reaches across hosts, but this host is in no cluster",
                        "run netmoor cluster init or netmoor cluster join, or name an etcd under cluster");
    }

    /** Whatever the policy says by now, containers may still be using the blocks of existing networks. */
    private void claimWhatIsInUse() {
        membership.self(problems).ifPresent(this::addClaim);
        if (membership.isAdmitted()) {
            inventory.docker().networks().stream()
                    .filter(network -> network.span() != null && !network.isWholeClusterNetwork())
                    .forEach(this::keep);
            networks.all()
                    .forEach(declared -> narrowedByUse(declared, inventory).ifPresent(used -> keep(used.network())));
        }
    }

    /** Docker does not record this host's blocks of a network that a user has made with it, but its containers show them. */
    private static Optional<PolicyFile.DeclaredNetwork> narrowedByUse(
            PolicyFile.DeclaredNetwork declared, Inventory inventory) {
        Network network = declared.network();
        ClusterSpan span = network.span();
        if (span == null || network.letsAddressesMove() || network.id().startsWith(Network.UNREGISTERED)) {
            return Optional.empty();
        }
        return inventory.docker().containers().stream()
                .flatMap(container -> container.endpoints().stream())
                .filter(endpoint -> endpoint.networkId().equals(network.id()))
                .map(endpoint -> span.subnets().stream()
                        .flatMap(subnet ->
                                endpoint.address(subnet.family()).map(ip -> new Cidr(ip, span.sizeIn(subnet))).stream())
                        .toList())
                .filter(blocks -> blocks.size() == span.subnets().size())
                .findFirst()
                .map(blocks ->
                        new PolicyFile.DeclaredNetwork(narrowed(network, blocks), declared.ipv6(), declared.place()));
    }

    private void keep(Network network) {
        for (Cidr block : network.ownBlocks()) {
            ClusterRecord.Block own = new ClusterRecord.Block(network.name(), block, membership.name());
            membership
                    .cluster()
                    .at(own.key(), ClusterRecord.Block.class)
                    .filter(other -> !other.equals(own))
                    .ifPresentOrElse(
                            owner -> problems.accept(Provenance.ofNetwork(null, network)
                                    .error(
                                            ProblemCode.CLAIM_LOST,
                                            block + " went to " + owner.node()
                                                    + " while this host was away, so its containers are cut off from the others",
                                            "stop them, and netmoor re-creates the network")),
                            () -> addClaim(own));
        }
    }

    private Optional<PolicyFile.DeclaredNetwork> narrow(PolicyFile.DeclaredNetwork declared) {
        Network network = declared.network();
        Provenance provenance = Provenance.ofDeclared(declared);
        // An offer stays as it is while this host cannot use its own definition, because others are using the network.
        membership.cluster().all(ClusterRecord.SharedNetwork.class).stream()
                .filter(offer -> offer.network().equals(network.name())
                        && offer.isKeptBy(membership.name())
                        && membership.settings().sharesNetworks())
                .forEach(this::addClaim);
        try {
            Optional<List<Cidr>> blocks =
                    membership.isAdmitted() && isAgreed(network) ? blocksOf(network) : Optional.empty();
            if (blocks.isPresent()) {
                networks.offerOf(network, membership).ifPresent(this::addClaim);
            } else {
                problems.accept(
                        membership.cluster().identity().isEmpty()
                                ? provenance.notice(
                                        ProblemCode.DAEMON_REQUIRED,
                                        "the network " + network.name()
                                                + " is made once a daemon has claimed its part in etcd",
                                        "run netmoor daemon")
                                : provenance.pending(
                                        ProblemCode.CLAIM_PENDING,
                                        "this host has no part of " + network.name() + " yet",
                                        "if that lasts, check that etcd answers"));
            }
            return blocks.map(
                    own -> new PolicyFile.DeclaredNetwork(narrowed(network, own), declared.ipv6(), declared.place()));
        } catch (BadInputException refusal) {
            problems.accept(provenance.error(ProblemCode.CLAIM_REFUSED, refusal.reason(), refusal.cure()));
            return Optional.empty();
        }
    }

    private boolean isAgreed(Network network) {
        ClusterSpan span = requireNonNull(network.span());
        ClusterRecord.Definition own = new ClusterRecord.Definition(
                network.name(),
                (network.is(DriverConfig.Type.OVERLAY) ? "overlay" : "across " + span.encapsulation())
                        + (network.isEncryptedOverlay() ? " across wireguard" : "")
                        + (network.icc() ? "" : " with icc off")
                        + (network.is(DriverConfig.Type.ROUTED) && network.letsAddressesMove()
                                ? " with moving addresses"
                                : "")
                        + (span.direct() ? " with direct routes" : "")
                        + span.subnets().stream()
                                .map(subnet -> ", " + subnet + " in /" + span.sizeIn(subnet))
                                .collect(Collectors.joining()));
        Optional<ClusterRecord.Definition> agreed = membership.cluster().at(own.key(), ClusterRecord.Definition.class);
        if (agreed.equals(Optional.of(own))) {
            return true;
        }
        membership
                .blocksOf(network.name())
                .filter(claim -> agreed.isPresent() && !claim.node().equals(membership.name()))
                .findFirst()
                .ifPresent(other -> {
                    throw new BadInputException(
                            "here " + network.name() + " is " + own.summary() + ", but for " + other.node() + " it is "
                                    + agreed.orElseThrow().summary(),
                            "define it the same way on all hosts; to change it, first remove it from all");
                });
        addClaim(own);
        return false;
    }

    private Optional<List<Cidr>> blocksOf(Network network) {
        ClusterSpan span = requireNonNull(network.span());
        List<ClusterRecord.Block> all = membership.blocksOf(network.name()).toList();
        List<ClusterRecord.Block> own = span.subnets().stream()
                .map(subnet -> Stream.concat(
                                claims.values().stream()
                                        .filter(ClusterRecord.Block.class::isInstance)
                                        .map(ClusterRecord.Block.class::cast),
                                all.stream())
                        .filter(claim -> claim.network().equals(network.name())
                                && claim.node().equals(membership.name())
                                && subnet.contains(claim.block())
                                && claim.block().length() == span.sizeIn(subnet))
                        .findFirst()
                        .orElseGet(() -> new ClusterRecord.Block(
                                network.name(), firstFree(network, subnet, all), membership.name())))
                .toList();
        own.forEach(this::addClaim);
        return all.containsAll(own)
                ? Optional.of(own.stream().map(ClusterRecord.Block::block).toList())
                : Optional.empty();
    }

    private static Cidr firstFree(Network network, Cidr subnet, List<ClusterRecord.Block> taken) {
        ClusterSpan span = requireNonNull(network.span());
        int size = span.sizeIn(subnet);
        List<Cidr> obstacles = Stream.concat(
                        taken.stream().map(ClusterRecord.Block::block),
                        Stream.of(span.commonBlock(subnet)).filter(first -> network.letsAddressesMove()))
                .toList();
        return FirstFit.within(subnet, size, obstacles)
                .orElseThrow(() -> new BadInputException(
                        "every /" + size + " of " + subnet + " belongs to another host",
                        "remove a dead node, or re-create the network with a larger subnet or host-size"));
    }

    private static Network narrowed(Network network, List<Cidr> blocks) {
        if (!network.letsAddressesMove()) {
            return network.with(blocks.stream()
                    .map(block -> new Network.Subnet(block, Network.gatewayOf(block)))
                    .toList());
        }
        return network.with(requireNonNull(network.driverConfig()).addressedBy(true, blocks, List.of()))
                .with(blocks.stream()
                        .map(block -> new Network.Subnet(
                                network.subnetOf(block.network()).orElseThrow().block(), Network.gatewayOf(block)))
                        .toList());
    }

    private void addClaim(ClusterRecord claim) {
        claims.put(claim.key(), claim);
    }
}

package dev.netmoor.policies.cluster;

import static java.util.Objects.requireNonNull;

import dev.netmoor.model.BadInputException;
import dev.netmoor.model.Problem;
import dev.netmoor.model.ProblemCode;
import dev.netmoor.model.cluster.Fact;
import dev.netmoor.model.inventory.Fabric;
import dev.netmoor.model.inventory.Inventory;
import dev.netmoor.model.inventory.Network;
import dev.netmoor.model.inventory.Span;
import dev.netmoor.model.net.Cidr;
import dev.netmoor.model.plan.Cause;
import dev.netmoor.model.settings.Policy;
import dev.netmoor.policies.network.FirstFit;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Claims this host's part of each shared network, and narrows the policy's networks to the parts that it has. */
public final class Blocks {
    private final Inventory inventory;
    private final Membership member;
    private final Consumer<Problem> problems;
    private final Map<String, Fact> claims = new LinkedHashMap<>();

    /** The policy with only such shared networks as this host has a part of, and what it wants to claim or keep. */
    public record Outcome(Policy policy, List<Fact> claims) {}

    private Blocks(Inventory inventory, Membership member, Consumer<Problem> problems) {
        this.inventory = inventory;
        this.member = member;
        this.problems = problems;
    }

    public static Outcome of(Inventory inventory, Consumer<Problem> problems) {
        return Membership.of(inventory)
                .map(member -> new Blocks(inventory, member, problems).claim())
                .orElseGet(() -> new Outcome(inventory.policy(), List.of()));
    }

    private Outcome claim() {
        member.self(problems).ifPresent(this::want);
        // Whatever the policy says by now, containers may still be using these.
        inventory.engine().networks().stream()
                .filter(network -> network.span() != null && member.isAdmitted())
                .forEach(this::keep);
        List<Policy.Declared> narrowed = inventory.policy().networks().stream()
                .flatMap(
                        declared -> declared.network().span() == null ? Stream.of(declared) : narrow(declared).stream())
                .toList();
        return new Outcome(inventory.policy().withNetworks(narrowed), List.copyOf(claims.values()));
    }

    private void keep(Network network) {
        for (Cidr block : network.ownBlocks()) {
            Fact.Block own = new Fact.Block(network.name(), block, member.name());
            member.cluster()
                    .at(own.key(), Fact.Block.class)
                    .filter(other -> !other.equals(own))
                    .ifPresentOrElse(
                            rival -> problems.accept(Cause.ofNetwork(null, network)
                                    .error(
                                            ProblemCode.CLAIM_LOST,
                                            block + " went to " + rival.node()
                                                    + " while this host was away, so its containers are cut off from the others",
                                            "stop them, and the network is made anew")),
                            () -> want(own));
        }
    }

    private Optional<Policy.Declared> narrow(Policy.Declared declared) {
        Network network = declared.network();
        Cause cause = Cause.ofDeclared(declared);
        try {
            Optional<List<Cidr>> blocks =
                    member.isAdmitted() && isAgreed(network) ? blocksOf(network) : Optional.empty();
            if (blocks.isEmpty()) {
                problems.accept(
                        member.cluster().identity().isEmpty()
                                ? cause.notice(
                                        ProblemCode.DAEMON_REQUIRED,
                                        "the network " + network.name()
                                                + " is made once a daemon has claimed its part in etcd",
                                        "run netmoor daemon")
                                : cause.pending(
                                        ProblemCode.CLAIM_PENDING,
                                        "this host has no part of " + network.name() + " yet",
                                        "if that lasts, see that etcd answers"));
            }
            return blocks.map(own -> new Policy.Declared(narrowed(network, own), declared.ipv6(), declared.place()));
        } catch (BadInputException refusal) {
            problems.accept(cause.error(ProblemCode.CLAIM_REFUSED, refusal.reason(), refusal.cure()));
            return Optional.empty();
        }
    }

    private boolean isAgreed(Network network) {
        Span span = requireNonNull(network.span());
        Fact.Definition own = new Fact.Definition(
                network.name(),
                (network.is(Fabric.Type.OVERLAY) ? "overlay" : "across " + span.way())
                        + (network.is(Fabric.Type.ROUTED) && network.letsAddressesMove()
                                ? " with moving addresses"
                                : "")
                        + (span.direct() ? " with direct routes" : "")
                        + span.subnets().stream()
                                .map(subnet -> ", " + subnet + " in /" + span.sizeIn(subnet))
                                .collect(Collectors.joining()));
        Optional<Fact.Definition> agreed = member.cluster().at(own.key(), Fact.Definition.class);
        if (agreed.equals(Optional.of(own))) {
            return true;
        }
        member.blocksOf(network.name())
                .filter(claim -> agreed.isPresent() && !claim.node().equals(member.name()))
                .findFirst()
                .ifPresent(other -> {
                    throw new BadInputException(
                            "here " + network.name() + " is " + own.summary() + ", but for " + other.node() + " it is "
                                    + agreed.orElseThrow().summary(),
                            "define it alike on all hosts; to change it, first remove it from all");
                });
        want(own);
        return false;
    }

    private Optional<List<Cidr>> blocksOf(Network network) {
        Span span = requireNonNull(network.span());
        List<Fact.Block> all = member.blocksOf(network.name()).toList();
        List<Fact.Block> own = span.subnets().stream()
                .map(subnet -> Stream.concat(
                                claims.values().stream()
                                        .filter(Fact.Block.class::isInstance)
                                        .map(Fact.Block.class::cast),
                                all.stream())
                        .filter(claim -> claim.network().equals(network.name())
                                && claim.node().equals(member.name())
                                && subnet.contains(claim.block())
                                && claim.block().length() == span.sizeIn(subnet))
                        .findFirst()
                        .orElseGet(
                                () -> new Fact.Block(network.name(), firstFree(network, subnet, all), member.name())))
                .toList();
        own.forEach(this::want);
        return all.containsAll(own)
                ? Optional.of(own.stream().map(Fact.Block::block).toList())
                : Optional.empty();
    }

    private static Cidr firstFree(Network network, Cidr subnet, List<Fact.Block> taken) {
        Span span = requireNonNull(network.span());
        int size = span.sizeIn(subnet);
        List<Cidr> obstacles = Stream.concat(
                        taken.stream().map(Fact.Block::block),
                        Stream.of(span.commonBlock(subnet)).filter(first -> network.letsAddressesMove()))
                .toList();
        return FirstFit.within(subnet, size, obstacles)
                .orElseThrow(() -> new BadInputException(
                        "every /" + size + " of " + subnet + " is some host's",
                        "remove a dead node, or make the network anew with a larger subnet or host-size"));
    }

    private static Network narrowed(Network network, List<Cidr> blocks) {
        if (!network.letsAddressesMove()) {
            return network.with(blocks.stream()
                    .map(block -> new Network.Subnet(block, Network.gatewayOf(block)))
                    .toList());
        }
        return network.with(requireNonNull(network.fabric()).addressedBy(true, blocks, List.of()))
                .with(blocks.stream()
                        .map(block -> new Network.Subnet(
                                network.subnetOf(block.network()).orElseThrow().block(), Network.gatewayOf(block)))
                        .toList());
    }

    private void want(Fact claim) {
        claims.put(claim.key(), claim);
    }
}

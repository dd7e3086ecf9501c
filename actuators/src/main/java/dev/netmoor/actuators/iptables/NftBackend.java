package dev.netmoor.actuators.iptables;

import dev.netmoor.actuators.error.ActuatorException;
import dev.netmoor.actuators.linux.Errno;
import dev.netmoor.actuators.linux.ErrnoException;
import dev.netmoor.actuators.nftables.Nftables;
import dev.netmoor.actuators.nftables.Notification;
import dev.netmoor.actuators.nftables.TableName;
import dev.netmoor.model.net.Family;
import dev.netmoor.model.resource.tables.Chain;
import java.util.List;
import java.util.Set;

/** Accesses iptables-nft, whose chains are nftables chains, over netlink and without running a program. */
final class NftBackend implements Backend {
    private final Nftables nftables;

    NftBackend(Nftables nftables) {
        this.nftables = nftables;
    }

    static boolean affects(Chain chain, Notification notification) {
        String name = chain.name().chain();
        return notification.isWithin(tableOf(chain))
                && (notification.isAboutTable()
                        || notification.isAboutChain(name)
                        || notification
                                .ruleIn(name)
                                .filter(rule -> !chain.name().isBuiltIn()
                                        || chain.name() == Chain.Name.FORWARD
                                        || !Set.of(ChainRule.Role.OTHER, ChainRule.Role.DEVICE_FILTER)
                                                .contains(RuleClassifier.of(rule))
                                        || DockerJumps.isDockerJump(chain, RuleClassifier.jumpOf(rule)))
                                .isPresent());
    }

    /**
     * An empty FORWARD chain that accepts everything counts as absent, because it drops nothing. {@code iptables -X} deletes
     * such a chain, and fails if a rule arrives meanwhile, which would abort a reload of ufw.
     */
    @Override
    public boolean has(Chain chain) {
        try {
            String name = chain.name().chain();
            return nftables.reader().hasChain(tableOf(chain), name)
                    && !(chain.name() == Chain.Name.FORWARD
                            && nftables.reader().acceptsEverything(tableOf(chain), name));
        } catch (ErrnoException refusal) {
            if (refusal.is(Errno.EINVAL, Errno.EOPNOTSUPP)) {
                return false; // The kernel has no nftables.
            }
            throw refusal;
        }
    }

    @Override
    public List<ChainRule> read(Chain chain) {
        return nftables.reader().rules(tableOf(chain), chain.name().chain()).stream()
                .map(rule -> new ChainRule(
                        RuleClassifier.of(rule), Long.toString(rule.handle()), RuleClassifier.jumpOf(rule)))
                .toList();
    }

    @Override
    public void write(Chain chain, List<ChainRule> obsolete, boolean insert) {
        String name = chain.name().chain();
        // The new rule takes the old rule's position, so that an administrator's rules above it stay above it. In
        // Docker's isolation chain it must come first.
        long position = read(chain).stream()
                .filter(entry -> chain.name() != Chain.Name.DOCKER_ISOLATION)
                .takeWhile(entry -> entry.role() != ChainRule.Role.TERMINAL)
                .filter(obsolete::contains)
                .mapToLong(entry -> Long.parseLong(entry.reference()))
                .findFirst()
                .orElse(0);
        try {
            nftables.replaceRules(
                    tableOf(chain),
                    name,
                    insert ? List.of(RuleClassifier.acceptRuleIn(name)) : List.of(),
                    position,
                    obsolete.stream()
                            .map(entry -> Long.valueOf(entry.reference()))
                            .toList());
        } catch (ErrnoException refusal) {
            if (insert && refusal.is(Errno.ENOENT)) {
                throw new ActuatorException(
                        refusal.detail().cause(),
                        "if the error persists, load the kernel modules nft_compat and xt_mark",
                        refusal);
            }
            throw refusal;
        }
    }

    private static TableName tableOf(Chain chain) {
        return new TableName(
                chain.family() == Family.IPV4 ? "ip" : "ip6", chain.name().table());
    }
}

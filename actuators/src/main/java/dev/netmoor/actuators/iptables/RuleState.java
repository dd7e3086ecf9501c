package dev.netmoor.actuators.iptables;

import java.util.List;

/** The state of netmoor's accept rule in a chain. */
enum RuleState {
    ABSENT,
    ALTERED,
    INTACT;

    static RuleState in(List<ChainRule> chain) {
        long ours = chain.stream().filter(ChainRule::isOurs).count();
        if (ours == 0) {
            return ABSENT;
        }
        boolean reached = chain.stream()
                .map(ChainRule::role)
                .takeWhile(role -> role != ChainRule.Role.TERMINAL)
                .anyMatch(role -> role == ChainRule.Role.ACCEPT_RULE);
        return ours == 1 && reached ? INTACT : ALTERED;
    }
}

package dev.netmoor.actuators.iptables;

/**
 * A rule in a chain, as far as it bears on ours.
 *
 * @param reference what its back end needs to delete it
 * @param jump the chain that it jumps to, or empty
 */
record ChainRule(Role role, String reference, String jump) {
    enum Role {
        PERMIT,
        /** It has our comment, but is not our rule, or not in a form that iptables is sure to read whole. */
        EDITED_PERMIT,
        /** No packet gets past it. */
        DEAD_END,
        /** It drops packets that come by any device but one, as Docker's rule against direct routing does. */
        DEVICE_FILTER,
        OTHER
    }

    boolean isOurs() {
        return role == Role.PERMIT || role == Role.EDITED_PERMIT;
    }
}

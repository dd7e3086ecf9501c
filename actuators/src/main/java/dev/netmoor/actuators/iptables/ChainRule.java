package dev.netmoor.actuators.iptables;

/**
 * The properties of an iptables rule that affect netmoor's accept rule.
 *
 * @param reference the text or handle by which the back end deletes the rule
 * @param jump the chain that the rule jumps to, or empty
 */
record ChainRule(Role role, String reference, String jump) {
    enum Role {
        PERMIT,
        /** The rule has netmoor's comment, but it was edited or has a form that iptables may not read completely. */
        EDITED_PERMIT,
        /** The rule ends the chain for every packet. */
        DEAD_END,
        /** The rule drops packets from all devices but one, as Docker's rule against direct routing does. */
        DEVICE_FILTER,
        OTHER
    }

    boolean isOurs() {
        return role == Role.PERMIT || role == Role.EDITED_PERMIT;
    }
}

package dev.netmoor.actuators.iptables;

/**
 * The properties of an iptables rule that affect netmoor's accept rule.
 *
 * @param reference the text or handle by which the back end deletes the rule
 * @param jump the chain that the rule jumps to, or empty
 */
record ChainRule(Role role, String reference, String jump) {
    enum Role {
        ACCEPT_RULE,
        /** The rule has netmoor's comment, but it was edited or has a form that iptables may not read completely. */
        EDITED_ACCEPT_RULE,
        /** The rule ends the chain for every packet. */
        TERMINAL,
        /** The rule drops packets from all devices but one, as Docker's rule against direct routing does. */
        DEVICE_FILTER,
        OTHER
    }

    boolean isOurs() {
        return role == Role.ACCEPT_RULE || role == Role.EDITED_ACCEPT_RULE;
    }
}

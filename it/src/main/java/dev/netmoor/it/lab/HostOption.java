package dev.netmoor.it.lab;

/** How a test host differs from the usual one: Docker's defaults, iptables-nft, and netmoor running. */
public enum HostOption {
    /** IPv6 on the default bridge. A user-defined network asks for it with {@link Host#createDualStackNetwork}. */
    IPV6,
    ICC_OFF,
    LIVE_RESTORE,
    NO_USERLAND_PROXY,
    IPTABLES_LEGACY,
    /** Docker's nftables back end, with forwarding on. It fails without Docker 29, so tag the scenario "docker29". */
    NFTABLES_BACK_END,
    /** dockerd's {@code --bridge-accept-fwmark}, with netmoor's bit. */
    ACCEPTS_MARK,
    /** dockerd's {@code --allow-direct-routing}. */
    DIRECT_ROUTING,
    /** firewalld with its default settings, started before dockerd. */
    FIREWALLD,
    /** ufw with its default settings, enabled before dockerd starts. */
    UFW,
    /** netmoor-runtime is the default runtime. */
    RUNTIME,
    /** dockerd's {@code --userns-remap}. */
    USERNS_REMAP,
    /** netmoor does not run until the scenario starts it. */
    NO_DAEMON
}

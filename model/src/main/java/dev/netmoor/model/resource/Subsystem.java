package dev.netmoor.model.resource;

/** Kinds of resource that are changed together. Each may depend on those before it. */
public enum Subsystem {
    DEVICES,
    ADDRESSES,
    IPTABLES,
    NFTABLES,
    CUTOFFS,
    OPTIONS,
    SYSCTLS,
    WIREGUARD,
    FDB,
    NEIGHBORS,
    ROUTES,
    FILES,
    READINESS
}

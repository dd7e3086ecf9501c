package dev.netmoor.model.resource;

import com.fasterxml.jackson.annotation.JsonProperty;

/** A group of resource kinds that are changed together. Each subsystem may depend on those before it. */
public enum Subsystem {
    @JsonProperty("DEVICES")
    DEVICES,
    @JsonProperty("ADDRESSES")
    ADDRESSES,
    @JsonProperty("IPTABLES")
    IPTABLES,
    @JsonProperty("NFTABLES")
    NFTABLES,
    @JsonProperty("CUTOFFS")
    CUTOFFS,
    @JsonProperty("OPTIONS")
    OPTIONS,
    @JsonProperty("SYSCTLS")
    SYSCTLS,
    @JsonProperty("WIREGUARD")
    WIREGUARD,
    @JsonProperty("FDB")
    FDB,
    @JsonProperty("NEIGHBORS")
    NEIGHBORS,
    @JsonProperty("ROUTES")
    ROUTES,
    @JsonProperty("FILES")
    FILES,
    @JsonProperty("FIREWALLD")
    FIREWALLD,
    @JsonProperty("READINESS")
    READINESS
}

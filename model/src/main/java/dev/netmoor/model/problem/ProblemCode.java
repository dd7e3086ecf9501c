package dev.netmoor.model.problem;

import com.fasterxml.jackson.annotation.JsonCreator;
import com.fasterxml.jackson.annotation.JsonValue;
import java.util.stream.Stream;

/** The kind of a problem. Scripts and alerts depend on these names, and docs/problems.md explains each. */
public enum ProblemCode {
    // Files and settings
    FILE_INVALID("file-invalid"),
    FILE_UNREADABLE("file-unreadable"),
    FILE_BEING_WRITTEN("file-being-written"),
    SETTING_INVALID("setting-invalid"),
    SETTING_UNKNOWN("setting-unknown"),
    SETTING_CONFLICT("setting-conflict"),
    SETTING_IGNORED("setting-ignored"),
    IMAGE_LABEL_UNTRUSTED("image-label-untrusted"),
    ITEM_ABSENT("item-absent"),
    TEMPLATE_FAILED("template-failed"),

    // Peers and gateways
    PEER_ABSENT("peer-absent"),
    PEER_UNHEALTHY("peer-unhealthy"),
    PEER_UNREACHABLE("peer-unreachable"),
    GATEWAY_ABSENT("gateway-absent"),
    GATEWAY_UNUSABLE("gateway-unusable"),

    // Ports and addresses
    PORT_IN_USE("port-in-use"),
    TOO_MANY_PORTS("too-many-ports"),
    FORWARD_BLOCKED("forward-blocked"),
    ADDRESS_IN_USE("address-in-use"),
    ADDRESS_NOT_LOCAL("address-not-local"),
    ADDRESS_MISSING("address-missing"),
    ADDRESS_UNAVAILABLE("address-unavailable"),
    FLOATING_IP_STANDBY("floating-ip-standby"),
    POOL_ABSENT("pool-absent"),
    POOL_EXHAUSTED("pool-exhausted"),
    POOL_OVERLAP("pool-overlap"),
    POOL_SHRUNK("pool-shrunk"),

    // Networks
    NETWORK_ABSENT("network-absent"),
    NETWORK_PENDING("network-pending"),
    NETWORK_CONFLICT("network-conflict"),
    NETWORK_IN_USE("network-in-use"),
    NETWORK_REFUSED("network-refused"),
    NETWORK_UNSUPPORTED("network-unsupported"),
    SUBNET_CONFLICT("subnet-conflict"),
    DEVICE_ABSENT("device-absent"),

    // Containers
    NAMESPACE_NOT_OWN("namespace-not-own"),
    NAMESPACE_SHARED("namespace-shared"),
    NAMESPACE_LOST("namespace-lost"),
    PROCESS_NOT_FOUND("process-not-found"),
    VETH_NOT_FOUND("veth-not-found"),
    FILE_NOT_OWN("file-not-own"),
    RESOLV_CONF_EDITED("resolv-conf-edited"),

    // Firewall and DNS
    FIREWALL_NOT_IN_FORCE("firewall-not-in-force"),
    TRAFFIC_UNFILTERED("traffic-unfiltered"),
    PORT_CLOSED("port-closed"),
    RULE_UNMATCHED("rule-unmatched"),
    LIST_ABSENT("list-absent"),
    LIST_EMPTY("list-empty"),
    LIST_STALE("list-stale"),
    FIREWALL_AUDITED("firewall-audited"),
    PROXY_OPENS_HOST("proxy-opens-host"),
    DOCKER_RULES_MISSING("docker-rules-missing"),
    DNS_LISTEN_FAILED("dns-listen-failed"),
    DNS_UPSTREAM_MISSING("dns-upstream-missing"),
    DAEMON_REQUIRED("daemon-required"),

    // The kernel
    READ_FAILED("read-failed"),
    CHANGE_FAILED("change-failed"),
    CHANGE_BLOCKED("change-blocked"),
    REPEATED_DRIFT("repeated-drift"),
    CONNTRACK_FAILED("conntrack-failed"),
    PASS_FAILED("pass-failed"),

    // Docker and the store
    DOCKER_UNAVAILABLE("docker-unavailable"),
    DOCKER_INSPECT_FAILED("docker-inspect-failed"),
    PLUGIN_DISABLED("plugin-disabled"),
    STORE_UNWRITABLE("store-unwritable"),
    STORE_DAMAGED("store-damaged"),
    FLOWS_NOT_RECORDED("flows-not-recorded"),
    FLOWS_NOT_SAVED("flows-not-saved"),

    // The cluster
    ETCD_UNAVAILABLE("etcd-unavailable"),
    ETCD_KEY_UNREADABLE("etcd-key-unreadable"),
    CLAIM_PENDING("claim-pending"),
    CLAIM_REFUSED("claim-refused"),
    CLAIM_LOST("claim-lost"),
    NODE_NAME_IN_USE("node-name-in-use"),
    NODE_ADDRESS_MISSING("node-address-missing"),
    NODE_CUT_OFF("node-cut-off"),
    NODE_RELAYED("node-relayed"),
    NODE_UNREACHABLE("node-unreachable"),
    CLUSTER_ABSENT("cluster-absent"),
    SERVER_FAILED("server-failed"),
    CERTIFICATE_NOT_RENEWED("certificate-not-renewed"),

    // Clouds
    CLOUD_PENDING("cloud-pending"),
    CLOUD_UNAVAILABLE("cloud-unavailable"),
    CLOUD_REFUSED("cloud-refused"),
    CLOUD_CONFLICT("cloud-conflict"),

    // Dry runs
    CONTAINER_NAME_IN_USE("container-name-in-use"),
    VARIABLE_UNSET("variable-unset"),
    VALUE_WITHHELD("value-withheld"),
    HOST_UNKNOWN("host-unknown"),

    // Others
    INTERNAL_ERROR("internal-error"),
    UNKNOWN("unknown");

    private final String wireName;

    ProblemCode(String wireName) {
        this.wireName = wireName;
    }

    /** A later release may have more codes, and its problems must still be shown. */
    @JsonCreator
    static ProblemCode named(String wireName) {
        return Stream.of(values())
                .filter(code -> code.wireName.equals(wireName))
                .findFirst()
                .orElse(UNKNOWN);
    }

    @JsonValue
    @Override
    public String toString() {
        return wireName;
    }
}

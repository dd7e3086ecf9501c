package dev.netmoor.model.resource;

import com.google.common.hash.Hashing;

/** The marks by which netmoor recognises its own objects. Every release must recognise them, so they never change. */
public final class Marks {
    /** The protocol number of routes and neighbors. */
    public static final int PROTOCOL = 109;

    /** The metric of addresses, which could not carry a protocol number before Linux 5.18. */
    public static final int ADDRESS_METRIC = 0x6e6d;

    /** The one bit used in packet and connection marks. */
    public static final int FIREWALL_BIT = 0x1000;

    /** The conntrack label of a connection that the firewall has let through, and does not check again. */
    public static final int JUDGED_LABEL = 109;

    /** The conntrack label of a connection that a {@code dns:} item allowed. It outlives the address's expiry. */
    public static final int BY_NAME_LABEL = 110;

    /** These conntrack labels mark a connection that was logged as audited, so that it is logged only once. */
    public static final int AUDITED_INBOUND_LABEL = 111;

    public static final int AUDITED_OUTBOUND_LABEL = 112;

    /** The conntrack label of a connection whose other end has been verified to be beyond this host. */
    public static final int OUTSIDE_PEER_LABEL = 113;

    /** The packet priority, in tc's syntax, of a new connection from the host that may be docker-proxy's. */
    public static final String RELAYED_PRIORITY = "6e6d:1";

    /** The NFLOG group to which the kernel sends the first packet of each connection. */
    public static final int LOG_GROUP = 0x6e6d;

    /** The name of the nftables table that logs allowed connections. */
    public static final String FLOWS_TABLE = "netmoor_flows";

    /** The name of nftables tables and the alias of devices. A container's interface appends its veth ID. */
    public static final String NAME = "netmoor";

    /** The name of the nftables tables that hold each {@code Cutoff}. */
    public static final String CUTOFF_TABLE = "netmoor_cutoff";

    public static final String HOSTS_BEGIN = "# BEGIN netmoor";
    public static final String HOSTS_END = "# END netmoor";

    public static final String WIREGUARD_DEVICE = "nx-wireguard";

    /** The UDP port of VXLAN inside WireGuard. The firewall accepts it from no other device. */
    public static final int ENCRYPTED_OVERLAY_PORT = 9420;

    private Marks() {}

    /** Derives hexadecimal digits from an ID. A Docker ID keeps its first digits, so that users can match the two. */
    public static String digits(String id, int count) {
        return (id.matches("[0-9a-f]{32,}")
                        ? id
                        : Hashing.sha256().hashUnencodedChars(id).toString())
                .substring(0, count);
    }
}

package dev.netmoor.actuators.nftables;

/** The nft of Debian 13 from the lab's cache, whatever the library under test is. */
final class LaterNft {
    private static final String USR = "\"${NETMOOR_LAB_CACHE:-/var/cache/netmoor-lab}\"/nftables-trixie/usr";

    static final String COMMAND =
            "%1$s/lib/*/ld-linux*.so.? --library-path %1$s/lib/*-linux-gnu %1$s/sbin/nft".formatted(USR);

    private LaterNft() {}
}

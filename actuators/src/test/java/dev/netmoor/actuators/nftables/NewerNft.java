package dev.netmoor.actuators.nftables;

/** Runs Debian 13's nft from the lab's cache, whichever library is under test. */
final class NewerNft {
    private static final String USR = "\"${NETMOOR_LAB_CACHE:-/var/cache/netmoor-lab}\"/nftables-trixie/usr";

    static final String COMMAND =
            "%1$s/lib/*/ld-linux*.so.? --library-path %1$s/lib/*-linux-gnu %1$s/sbin/nft".formatted(USR);

    private NewerNft() {}
}

package dev.netmoor.reconciler.doctor;

import com.google.common.collect.Streams;
import dev.netmoor.model.docker.Network;
import dev.netmoor.model.net.Cidr;
import dev.netmoor.model.net.Family;
import dev.netmoor.model.resource.routes.Route;
import dev.netmoor.reconciler.source.docker.DockerInfo;
import java.util.List;
import java.util.stream.Stream;

/** Checks that there are subnets for more networks, and addresses for more containers on each. */
final class PoolsCheck extends Check {
    private static final int FEW_SUBNETS = 3;
    private static final int NEARLY_FULL_PERCENT = 90;

    /** Containers cannot use a subnet's first address, last address or gateway. */
    private static final int RESERVED = 3;

    private static final List<DockerInfo.Pool> BUILT_IN = List.of(
            pool("172.17.0.0/16", 16),
            pool("172.18.0.0/15", 16),
            pool("172.20.0.0/14", 16),
            pool("172.24.0.0/13", 16),
            pool("192.168.0.0/16", 20));

    PoolsCheck() {
        super("pools");
    }

    @Override
    Stream<Finding> faults(Facts facts) {
        DockerInfo docker = facts.docker().get();
        long free = freeSubnets(facts);
        String cure =
                "remove unused networks with docker network prune, or give \"default-address-pools\" in daemon.json more or smaller subnets";
        Finding scarce =
                free == 0 ? error("Docker has no subnet left for a new network", cure) : warning(roomFor(free), cure);
        return Stream.concat(
                when(free <= FEW_SUBNETS, scarce),
                docker.bridged().stream()
                        .flatMap(network -> nearlyFull(
                                network, docker.detailsOf(network).endpoints().size())));
    }

    private Stream<Finding> nearlyFull(Network network, long used) {
        long room = network.subnets().stream()
                .map(Network.Subnet::block)
                .filter(block -> block.family() == Family.IPV4)
                .mapToLong(block -> (1L << (Family.IPV4.bits() - block.length())) - RESERVED)
                .sum();
        return when(
                room > 0 && used * 100 >= room * NEARLY_FULL_PERCENT,
                warning(
                        "the network " + network.name() + " has given out " + used + " of its " + room + " addresses",
                        "recreate the network with a larger --subnet"));
    }

    private static long freeSubnets(Facts facts) {
        DockerInfo docker = facts.docker().get();
        List<Cidr> taken = Streams.concat(
                        docker.dockerState().networks().stream()
                                .flatMap(network -> network.subnets().stream())
                                .map(Network.Subnet::block),
                        facts.routesBeyondDocker().stream()
                                .filter(route -> route.gateway() == null)
                                .map(Route::destination),
                        // Docker reads only the main table and would allocate these subnets, but they would not work.
                        facts.routing().get().claimsBeyondMain().stream())
                .toList();
        return (docker.pools().isEmpty() ? BUILT_IN : docker.pools())
                .stream()
                        .filter(pool -> pool.base().family() == Family.IPV4)
                        .mapToLong(pool -> freeIn(pool.base(), Math.min(pool.length(), Family.IPV4.bits()), taken))
                        .sum();
    }

    /** Splits the block only where it overlaps a used subnet, so a large pool is cheap to count. */
    private static long freeIn(Cidr block, int length, List<Cidr> taken) {
        List<Cidr> within = taken.stream().filter(block::overlaps).toList();
        if (within.isEmpty()) {
            return 1L << Math.max(0, length - block.length());
        }
        if (block.length() >= length || within.stream().anyMatch(other -> other.contains(block))) {
            return 0;
        }
        return block.halves().stream()
                .mapToLong(half -> freeIn(half, length, within))
                .sum();
    }

    private static DockerInfo.Pool pool(String base, int length) {
        return new DockerInfo.Pool(Cidr.parse(base), length);
    }

    private static String roomFor(long free) {
        return "Docker has subnets for " + free + " more " + (free == 1 ? "network" : "networks");
    }

    @Override
    String okMessage(Facts facts) {
        return roomFor(freeSubnets(facts));
    }
}

package dev.netmoor.policies.ports;

import dev.netmoor.model.inventory.Inventory;
import dev.netmoor.model.inventory.Reservation;
import dev.netmoor.model.problem.Problem;
import dev.netmoor.model.problem.ProblemCode;
import dev.netmoor.model.problem.Provenance;
import dev.netmoor.model.settings.FloatingIpPool;
import dev.netmoor.model.settings.Key;
import dev.netmoor.model.settings.Origin;
import java.util.Optional;
import java.util.function.Consumer;

/** Reports where the pools of floating IPs disagree with the host's networks, or with the addresses already reserved. */
record PoolProblems(Inventory inventory, Consumer<Problem> problems) {
    void reportOverlaps() {
        for (FloatingIpPool pool : inventory.policy().floatingIpPools()) {
            inventory.docker().networks().stream()
                    .filter(network -> network.isRoutedByHost()
                            && network.reach().stream()
                                    .anyMatch(subnet -> pool.blocks().stream().anyMatch(subnet::overlaps)))
                    .forEach(network -> problems.accept(at(pool.place())
                            .error(
                                    ProblemCode.POOL_OVERLAP,
                                    "the pool " + pool.name() + " overlaps the network " + network.name()
                                            + ", so those addresses cannot be used",
                                    "take them out of the pool, or give the network another subnet")));
        }
    }

    /** The problem is the host's and not the container's, because the address works and the container need not wait. */
    void reportIfOutsideItsPool(Reservation reservation, boolean held) {
        Optional<FloatingIpPool> pool = inventory.policy().floatingIpPoolNamed(reservation.pool());
        if (pool.isEmpty() || !pool.get().contains(reservation.address())) {
            problems.accept(at(pool.map(FloatingIpPool::place).orElse("floating-ips"))
                    .problem(
                            held ? Problem.Severity.ERROR : Problem.Severity.NOTICE,
                            ProblemCode.POOL_SHRUNK,
                            reservation.address() + " is no longer in the pool " + reservation.pool() + ", but "
                                    + reservation.container() + " keeps it",
                            "put it back, or run netmoor unfloat " + reservation.container() + " "
                                    + reservation.address()
                                    + (held
                                            ? " and then netmoor float " + reservation.container() + " @"
                                                    + reservation.pool()
                                            : "")));
        }
    }

    private static Provenance at(String place) {
        return Provenance.ofSetting(null, Key.FLOATING_IP, new Origin(Origin.Source.POLICY_FILE, place));
    }
}

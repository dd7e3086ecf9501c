package dev.netmoor.reconciler.sync;

import com.google.common.collect.Comparators;
import dev.netmoor.model.cluster.ClusterFindings;
import dev.netmoor.store.etcd.Etcd;
import java.time.Duration;
import java.time.Instant;
import java.time.InstantSource;
import java.util.Objects;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Tracks until when no other node can count this one as silent. It is thread-safe. */
public final class Liveness {
    /** This leaves time to let go of a floating IP before the lease ends. */
    static final Duration SAFE_FOR = Etcd.LEASE.minusSeconds(3);

    private final InstantSource clock;
    private @Nullable Instant safeUntil;
    private boolean isCutOff;
    private boolean hasLostEtcd;

    Liveness(InstantSource clock) {
        this.clock = clock;
    }

    public Instant now() {
        return clock.instant();
    }

    public synchronized ClusterFindings.Standing standing() {
        isCutOff |= safeUntil != null && !now().isBefore(safeUntil);
        if (isCutOff) {
            return ClusterFindings.Standing.CUT_OFF;
        }
        return safeUntil == null ? ClusterFindings.Standing.UNKNOWN : ClusterFindings.Standing.SAFE;
    }

    /** Returns nothing unless the standing is safe. */
    public synchronized Optional<Duration> timeLeft() {
        return Optional.ofNullable(safeUntil)
                .filter(until -> standing() == ClusterFindings.Standing.SAFE)
                .map(until -> Duration.between(now(), until));
    }

    /** Returns whether the last attempt to use etcd has failed. The next connection then gives every node a lease period. */
    public synchronized boolean hasLostEtcd() {
        return hasLostEtcd;
    }

    synchronized void onEtcdLost() {
        hasLostEtcd = true;
    }

    synchronized void onConnected() {
        hasLostEtcd = false;
    }

    /** Only a node whose passes know etcd's present keys recovers, because its addresses may have moved meanwhile. */
    synchronized void onRenewed(Instant sent, boolean loopHasCaughtUp) {
        if (loopHasCaughtUp || standing() == ClusterFindings.Standing.SAFE) {
            isCutOff = false;
            extendFrom(sent);
        }
    }

    /** The other nodes had no etcd either when they were asked. */
    public synchronized void onVouchedFor(Instant asked) {
        if (standing() != ClusterFindings.Standing.CUT_OFF) {
            extendFrom(asked);
        }
    }

    public synchronized void onCountedAsSilent() {
        isCutOff = true;
    }

    private void extendFrom(Instant moment) {
        safeUntil = Comparators.max(moment.plus(SAFE_FOR), Objects.requireNonNullElse(safeUntil, moment));
    }
}

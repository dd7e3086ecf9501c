package dev.netmoor.policies;

import dev.netmoor.model.desired.DesiredResource;
import java.util.Optional;

/** What will act on a desired state, which decides whether the features that need a running daemon are in it. */
enum Runner {
    DAEMON,
    /** The state is only shown, for a host that is assumed to have a daemon. */
    DRY_RUN,
    /** No process stays after the pass. */
    SINGLE_PASS;

    boolean hasDaemon() {
        return this != SINGLE_PASS;
    }

    /** The flow log changes no packet, so a dry run does not list its creation. */
    Optional<DesiredResource.Mode> flowLogMode() {
        return switch (this) {
            case DAEMON -> Optional.of(DesiredResource.Mode.ENSURE);
            case DRY_RUN -> Optional.of(DesiredResource.Mode.KEEP);
            case SINGLE_PASS -> Optional.empty();
        };
    }
}

package dev.netmoor.it.truth;

import java.util.Locale;

/**
 * A change that is made to the host between the two rounds of probes.
 *
 * @param service the affected service, in its state after the change
 */
record Change(Kind kind, GeneratedService service) {
    enum Kind {
        NEW_SETTINGS,
        RESTART,
        RE_CREATION,
        STOP,
        KILLED_DAEMON
    }

    @Override
    public String toString() {
        return switch (kind) {
            case KILLED_DAEMON -> "killing the daemon";
            case NEW_SETTINGS -> "giving " + service.name() + " the settings " + service.settings();
            default -> "a " + kind.name().toLowerCase(Locale.ROOT).replace('_', '-') + " of " + service.name();
        };
    }
}

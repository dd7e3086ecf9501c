package dev.netmoor.actuators.nftables;

import dev.netmoor.actuators.error.ActuatorException;
import dev.netmoor.model.problem.ErrorDetail;
import dev.netmoor.model.text.Text;

/** libnftables or the kernel refused a transaction, so nothing has changed. */
final class RefusalException extends ActuatorException {
    private static final String CURE = "check that the kernel has every nftables module and that no other program owns"
            + " the table; otherwise report this text with the versions of Linux and nftables";

    private final String reason;
    private final int line;

    /**
     * Reports the reason that the library gave.
     *
     * @param line the refused line, counted from 1, or 0 if the library named none
     */
    RefusalException(String reason, int line) {
        super("nftables refused: " + reason, CURE);
        this.reason = reason;
        this.line = line;
    }

    int line() {
        return line;
    }

    /** Returns the error with the refused command or rule added to it. */
    ErrorDetail about(String text) {
        return new ErrorDetail("nftables refused '" + Text.printable(text.strip()) + "': " + reason, CURE);
    }
}

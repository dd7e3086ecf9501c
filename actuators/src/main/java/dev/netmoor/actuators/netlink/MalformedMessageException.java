package dev.netmoor.actuators.netlink;

import dev.netmoor.actuators.error.ActuatorException;

/** Bytes that are not the netlink message they claim to be. */
public final class MalformedMessageException extends ActuatorException {
    public MalformedMessageException(String fault) {
        super("a netlink message is malformed: " + fault, "report this, with the kernel's version");
    }
}

package dev.netmoor.actuators.netlink;

import dev.netmoor.actuators.error.ActuatorException;

/** Reports bytes that are not a valid netlink message. */
public final class MalformedMessageException extends ActuatorException {
    public MalformedMessageException(String fault) {
        super("a netlink message is malformed: " + fault, "report this, with the kernel's version");
    }
}

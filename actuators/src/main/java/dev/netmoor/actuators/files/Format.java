package dev.netmoor.actuators.files;

import dev.netmoor.actuators.error.ActuatorException;
import dev.netmoor.model.resource.Resource;

/** How a resource stands in a file that holds nothing else. */
interface Format {
    /** Throws {@link ActuatorException} if the resource cannot be written safely. */
    byte[] encode(Resource resource);

    /** Takes any bytes. Those that {@link #encode} would not have written are {@link #altered}. */
    Resource decode(byte[] content);

    /** Equal to nothing that is ever wanted. */
    Resource altered();
}

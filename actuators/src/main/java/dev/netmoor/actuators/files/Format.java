package dev.netmoor.actuators.files;

import dev.netmoor.actuators.error.ActuatorException;
import dev.netmoor.model.resource.Resource;

/** Encodes and decodes a file that holds exactly one resource. */
interface Format {
    /** Throws {@link ActuatorException} if the resource cannot be written safely. */
    byte[] encode(Resource resource);

    /** Accepts any bytes, and returns {@link #altered} for those that {@link #encode} would not have written. */
    Resource decode(byte[] content);

    /** Returns a resource that equals no desired resource. */
    Resource altered();
}

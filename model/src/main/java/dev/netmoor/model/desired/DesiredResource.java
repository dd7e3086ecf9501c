package dev.netmoor.model.desired;

import dev.netmoor.model.problem.Provenance;
import dev.netmoor.model.resource.Resource;

/** A resource that should exist, and why. */
public record DesiredResource(Resource resource, Provenance provenance, Mode mode) {
    public enum Mode {
        /** Something foreign in its place is a problem. */
        ENSURE,
        /** Something foreign in its place will do as well. */
        YIELD,
        /** Whatever of ours is in its place stays as it is, and nothing is made. */
        KEEP,
        /** It is not wanted as such: a foreign route like it counts as ours. */
        ADOPT
    }

    public DesiredResource(Resource resource, Provenance provenance) {
        this(resource, provenance, Mode.ENSURE);
    }

    /** Whether it is to be made if nothing is in its place. */
    public boolean isMade() {
        return mode == Mode.ENSURE || mode == Mode.YIELD;
    }
}

package dev.netmoor.model.desired;

import dev.netmoor.model.problem.Provenance;
import dev.netmoor.model.resource.Resource;
import dev.netmoor.model.settings.SourcedSetting;
import org.jspecify.annotations.Nullable;

/**
 * A resource that should exist, and why.
 *
 * @param item the item of a setting that the resource implements, where {@code why} quotes it
 */
public record DesiredResource(
        Resource resource,
        Provenance provenance,
        Mode mode,
        @Nullable SourcedSetting<?> item) {
    public enum Mode {
        /** netmoor creates the resource, and reports a foreign resource with the same key as a problem. */
        ENSURE,
        /** netmoor creates the resource unless a foreign resource has the same key. */
        YIELD,
        /** netmoor creates nothing, and leaves its own resource with the same key as it is. */
        KEEP,
        /** netmoor creates nothing, and treats an equal foreign route as its own. */
        ADOPT
    }

    public DesiredResource(Resource resource, Provenance provenance, Mode mode) {
        this(resource, provenance, mode, null);
    }

    public DesiredResource(Resource resource, Provenance provenance) {
        this(resource, provenance, Mode.ENSURE);
    }

    /** Whether netmoor creates the resource if it is absent. */
    public boolean isMade() {
        return mode == Mode.ENSURE || mode == Mode.YIELD;
    }

    /** Many resources share a provenance, and hashing it costs more than hashing a resource. */
    @Override
    public int hashCode() {
        return resource.hashCode();
    }
}

package dev.netmoor.model.plan;

import dev.netmoor.model.resource.Kind;
import dev.netmoor.model.resource.Resource;
import org.jspecify.annotations.Nullable;

/** Identifies a resource within a scope. */
public record ResourceKey(Kind kind, Object key) {
    public static ResourceKey of(Resource resource) {
        return new ResourceKey(resource.kind(), resource.key());
    }

    /** Each port is hashed a dozen times in a pass, and C1 compiles a record's own methods poorly. */
    @Override
    public int hashCode() {
        return 31 * kind.hashCode() + key.hashCode();
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof ResourceKey that && kind == that.kind && key.equals(that.key);
    }
}

package dev.netmoor.model.plan;

import dev.netmoor.model.resource.Kind;
import dev.netmoor.model.resource.Resource;

/** Identifies a resource within a scope. */
public record ResourceKey(Kind kind, Object key) {
    public static ResourceKey of(Resource resource) {
        return new ResourceKey(resource.kind(), resource.key());
    }
}

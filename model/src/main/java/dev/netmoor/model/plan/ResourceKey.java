package dev.netmoor.model.plan;

import dev.netmoor.model.resource.Kind;
import dev.netmoor.model.resource.Resource;

/** The place that one resource takes in a scope. */
public record ResourceKey(Kind kind, Object key) {
    public static ResourceKey of(Resource resource) {
        return new ResourceKey(resource.kind(), resource.key());
    }
}

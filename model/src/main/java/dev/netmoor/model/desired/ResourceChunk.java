package dev.netmoor.model.desired;

import com.google.common.collect.ForwardingList;
import dev.netmoor.model.collect.ChunkedList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;

/** An immutable part of a scope's resources. It knows their classes, so that a search for one class can skip it. */
public final class ResourceChunk extends ForwardingList<DesiredResource> {
    private final List<DesiredResource> resources;
    private final Class<?>[] classes;

    public ResourceChunk(List<DesiredResource> resources) {
        this.resources = List.copyOf(resources);
        Set<Class<?>> distinct = new HashSet<>();
        resources.forEach(item -> distinct.add(item.resource().getClass()));
        this.classes = distinct.toArray(Class<?>[]::new);
    }

    /** Returns false if a scope's resources are known to have none of these types. */
    public static boolean mayHave(List<DesiredResource> resources, Class<?>... types) {
        for (List<DesiredResource> chunk : ChunkedList.chunksOf(resources)) {
            for (Class<?> type : types) {
                if (!(chunk instanceof ResourceChunk known) || known.hasAny(type)) {
                    return true;
                }
            }
        }
        return false;
    }

    boolean hasAny(Class<?> type) {
        for (Class<?> present : classes) {
            if (type.isAssignableFrom(present)) {
                return true;
            }
        }
        return false;
    }

    @Override
    protected List<DesiredResource> delegate() {
        return resources;
    }
}

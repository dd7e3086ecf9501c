package dev.netmoor.model.plan;

import static java.util.Objects.requireNonNull;

import com.google.common.collect.LinkedListMultimap;
import com.google.common.collect.ListMultimap;
import dev.netmoor.model.desired.DesiredResource;
import dev.netmoor.model.problem.Provenance;
import dev.netmoor.model.resource.Resource;
import dev.netmoor.model.text.BadInputException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * A desired resource and the observed resource with the same key. At least one of the two is not null.
 *
 * @param provenance null if no resource is desired for that key
 */
public record ResourcePair(
        @Nullable Resource desired,
        @Nullable Resource observed,
        @Nullable Provenance provenance) {

    /** Returns a pair for each desired resource in order, and then one for each of our resources that is left over. */
    public static List<ResourcePair> of(List<DesiredResource> desiredResources, Observed found) {
        Observed observed = found.adopting(desiredResources);
        ResourceResolver resolver = new ResourceResolver(observed, desiredResources);
        ListMultimap<ResourceKey, Resource> unclaimed = LinkedListMultimap.create();
        observed.ours().forEach(resource -> unclaimed.put(ResourceKey.of(resource), resource));
        Map<ResourceKey, Resource> claimed = new HashMap<>();
        List<ResourcePair> pairs = new ArrayList<>();
        for (DesiredResource item : desiredResources) {
            try {
                resolver.resolve(item).ifPresent(resolved -> {
                    Resource desired = resolved.resource();
                    Resource present = resolved.provided()
                            ? desired
                            : claimed.computeIfAbsent(
                                    ResourceKey.of(desired), key -> take(unclaimed.get(key), desired));
                    pairs.add(new ResourcePair(desired, present, item.provenance()));
                });
            } catch (BadInputException obstacle) {
                pairs.add(new ResourcePair(item.resource(), null, item.provenance()));
            }
        }
        unclaimed.values().forEach(resource -> pairs.add(new ResourcePair(null, resource, null)));
        return pairs;
    }

    private static @Nullable Resource take(List<Resource> present, Resource desired) {
        return present.isEmpty() ? null : present.remove(Math.max(0, present.indexOf(desired)));
    }

    /** Returns the desired resource, or the observed one if none is desired. */
    public Resource resource() {
        return desired != null ? desired : requireNonNull(observed);
    }
}

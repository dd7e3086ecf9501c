package dev.netmoor.model.plan;

import com.google.common.base.Suppliers;
import com.google.common.collect.ArrayListMultimap;
import com.google.common.collect.ListMultimap;
import com.google.common.collect.Multimaps;
import dev.netmoor.model.desired.DesiredResource;
import dev.netmoor.model.net.Cidr;
import dev.netmoor.model.resource.Kind;
import dev.netmoor.model.resource.Resource;
import dev.netmoor.model.resource.dns.ResolvConf;
import dev.netmoor.model.resource.routes.Route;
import dev.netmoor.model.text.BadInputException;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Resolves desired resources one by one: it fills in their devices and checks them against foreign resources. */
final class ResourceResolver {
    private final Observed observed;
    private final InterfaceNaming naming;
    private final Map<ResourceKey, Resource> foreign = new HashMap<>();
    private final ListMultimap<Cidr, Route> foreignRoutes = ArrayListMultimap.create();
    private final Supplier<ListMultimap<ResourceKey, Resource>> ours;

    ResourceResolver(Observed found, List<DesiredResource> wanted) {
        this.observed = RenameEffects.foresee(found, wanted);
        this.naming = new InterfaceNaming(observed, wanted);
        this.ours = Suppliers.memoize(() -> Multimaps.index(found.ours(), ResourceKey::of));
        observed.foreign().forEach(resource -> foreign.put(ResourceKey.of(resource), resource));
        observed.foreign(Route.class).forEach(route -> foreignRoutes.put(route.destination(), route));
    }

    /** A desired resource with its device filled in, and whether a foreign resource already provides it. */
    record Placed(Resource resource, boolean provided) {}

    /**
     * Returns the resolved resource, or empty if nothing has to exist for it.
     *
     * @throws BadInputException if it has no device, or a foreign resource conflicts with it
     */
    Optional<Placed> place(DesiredResource wanted) {
        Resource resource = wanted.resource();
        if (isEdited(resource) && !observed.ours().contains(resource)) {
            throw new BadInputException(
                    "the container's resolv.conf was edited, so netmoor leaves it alone",
                    "restart the container to undo the edit, or remove the setting");
        }
        return switch (wanted.mode()) {
            case ADOPT -> Optional.empty();
            case KEEP ->
                ours.get().get(ResourceKey.of(resource)).stream()
                        .findFirst()
                        .map(present -> new Placed(present, false));
            case ENSURE, YIELD -> naming.withDevice(resource).map(placed -> amongOthers(placed, wanted.mode()));
        };
    }

    boolean isEdited(Resource wanted) {
        return wanted instanceof ResolvConf
                && foreign.containsKey(new ResourceKey(Kind.RESOLV_CONF_EDIT, Kind.RESOLV_CONF_EDIT));
    }

    private Placed amongOthers(Resource placed, DesiredResource.Mode mode) {
        Resource rival = rivalOf(placed);
        if (rival != null && (rival.equals(placed) || mode == DesiredResource.Mode.YIELD)) {
            return new Placed(rival, true);
        }
        // A device option always has a value, so a foreign value is overwritten and is no conflict.
        if (rival == null || placed.kind() == Kind.OPTION) {
            return new Placed(placed, false);
        }
        throw new BadInputException(
                rival + ", which is not netmoor's, is in the way of " + placed, "remove the conflicting resource, or change the setting");
    }

    private @Nullable Resource rivalOf(Resource placed) {
        if (placed instanceof Route route) {
            // A route with a lower metric has a different key, but it would take all the packets of ours.
            return foreignRoutes.get(route.destination()).stream()
                    .filter(other -> other.metric() <= route.metric())
                    .min(Comparator.comparingLong(Route::metric))
                    .orElse(null);
        }
        return foreign.get(ResourceKey.of(placed));
    }
}

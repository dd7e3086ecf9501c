package dev.netmoor.model.plan;

import com.google.common.base.Suppliers;
import com.google.common.collect.ArrayListMultimap;
import com.google.common.collect.ListMultimap;
import com.google.common.collect.Multimaps;
import dev.netmoor.model.desired.DesiredResource;
import dev.netmoor.model.net.Cidr;
import dev.netmoor.model.resource.Kind;
import dev.netmoor.model.resource.Resource;
import dev.netmoor.model.resource.cluster.WireguardPeer;
import dev.netmoor.model.resource.dns.ResolvConf;
import dev.netmoor.model.resource.networks.Device;
import dev.netmoor.model.resource.networks.VethId;
import dev.netmoor.model.resource.networks.ZoneBinding;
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

    ResourceResolver(Observed found, List<DesiredResource> desired) {
        this.observed = RenameEffects.predict(found, desired);
        this.naming = new InterfaceNaming(observed, desired);
        this.ours = Suppliers.memoize(() -> Multimaps.index(found.ours(), ResourceKey::of));
        observed.foreign().forEach(resource -> foreign.put(ResourceKey.of(resource), resource));
        observed.foreign(Route.class).forEach(route -> foreignRoutes.put(route.destination(), route));
    }

    /** A desired resource with its device filled in, and whether a foreign resource already provides it. */
    record Resolved(Resource resource, boolean provided) {}

    /**
     * Returns the resolved resource, or empty if nothing has to exist for it.
     *
     * @throws BadInputException if it has no device, or a foreign resource conflicts with it
     */
    Optional<Resolved> resolve(DesiredResource desired) {
        Resource resource = desired.resource();
        if (isEdited(resource) && !observed.ours().contains(resource)) {
            throw new BadInputException(
                    "the container's resolv.conf was edited, so netmoor leaves it alone",
                    "restart the container to undo the edit, or remove the setting");
        }
        if (resource instanceof WireguardPeer peer) {
            for (Resource present : ours.get().get(ResourceKey.of(peer))) {
                resource = peer.following((WireguardPeer) present);
            }
        }
        if (resource instanceof Device device && VethId.isOfNeutronPort(device.name())) {
            for (Resource present : ours.get().get(ResourceKey.of(device))) {
                resource = device.inBridge(((Device) present).master());
            }
        }
        return switch (desired.mode()) {
            case ADOPT -> Optional.empty();
            case KEEP ->
                ours.get().get(ResourceKey.of(resource)).stream()
                        .findFirst()
                        .map(present -> new Resolved(present, false));
            case ENSURE, YIELD ->
                naming.withDevice(resource).map(resolved -> checkAgainstForeign(resolved, desired.mode()));
        };
    }

    boolean isEdited(Resource desired) {
        return desired instanceof ResolvConf
                && foreign.containsKey(new ResourceKey(Kind.RESOLV_CONF_EDIT, Kind.RESOLV_CONF_EDIT));
    }

    private Resolved checkAgainstForeign(Resource resolved, DesiredResource.Mode mode) {
        Resource conflicting = conflictWith(resolved);
        if (conflicting != null && (conflicting.equals(resolved) || mode == DesiredResource.Mode.YIELD)) {
            return new Resolved(conflicting, true);
        }
        // A device option always has a value, so a foreign value is overwritten and is no conflict.
        if (conflicting == null || resolved.kind() == Kind.OPTION) {
            return new Resolved(resolved, false);
        }
        throw new BadInputException(
                conflicting + ", which is not netmoor's, is in the way of " + resolved,
                "remove the conflicting resource, or change the setting");
    }

    private @Nullable Resource conflictWith(Resource resolved) {
        if (resolved instanceof Route route) {
            // A route with a lower metric has a different key, but it would take all the packets of ours.
            return foreignRoutes.get(route.destination()).stream()
                    .filter(other -> other.metric() <= route.metric())
                    .min(Comparator.comparingLong(Route::metric))
                    .orElse(null);
        }
        if (resolved instanceof ZoneBinding binding) {
            return observed.foreign(ZoneBinding.class)
                    .filter(other -> other.covers(binding.device()))
                    .findFirst()
                    .orElse(null);
        }
        return foreign.get(ResourceKey.of(resolved));
    }
}

package dev.netmoor.actuators.rtnetlink;

import static java.util.Objects.requireNonNull;

import dev.netmoor.actuators.api.Actuator;
import dev.netmoor.actuators.api.IndependentApply;
import dev.netmoor.actuators.netlink.Message;
import dev.netmoor.model.plan.Change;
import dev.netmoor.model.plan.Failure;
import dev.netmoor.model.plan.Observed;
import dev.netmoor.model.resource.Resource;
import dev.netmoor.model.resource.routes.Neighbor;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.IntFunction;

/**
 * Manages permanent neighbors. The kernel ignores the protocol when it replaces or deletes an entry, so ownership is
 * checked first.
 */
final class NeighborActuator implements Actuator {
    private final Rtnetlink network;

    NeighborActuator(Rtnetlink network) {
        this.network = network;
    }

    @Override
    public Observed observe() {
        return describe(network.socket()
                .dump(
                        NeighborEntry.dump(),
                        message -> NeighborEntry.decode(message).filter(NeighborEntry::isPermanent)));
    }

    @Override
    public Observed observe(List<Resource> resources) {
        return describe(resources.stream()
                .flatMap(resource -> lookUp((Neighbor) resource).stream())
                .filter(NeighborEntry::isPermanent)
                .distinct()
                .toList());
    }

    private Optional<NeighborEntry> lookUp(Neighbor neighbor) {
        return network.links()
                .named(deviceOf(neighbor))
                .flatMap(link -> present(NeighborEntry.ours(link.index(), neighbor.address(), neighbor.mac())));
    }

    private static String deviceOf(Neighbor neighbor) {
        return requireNonNull(neighbor.device(), "the diff resolves the device of every neighbor");
    }

    private Observed describe(List<NeighborEntry> entries) {
        IntFunction<Optional<String>> names = network.names();
        List<Neighbor> ours = new ArrayList<>();
        List<Neighbor> foreign = new ArrayList<>();
        for (NeighborEntry entry : entries) {
            names.apply(entry.device())
                    .map(device -> new Neighbor(entry.address(), entry.mac(), device))
                    .ifPresent((entry.isOurs() ? ours : foreign)::add);
        }
        return new Observed(ours, foreign);
    }

    @Override
    public List<Failure> apply(List<Change> changes) {
        return IndependentApply.apply(changes, change -> {
            Neighbor neighbor = (Neighbor) change.resource();
            if (change.after() != null) {
                put(NeighborEntry.ours(network.use(deviceOf(neighbor)), neighbor.address(), neighbor.mac()));
            } else {
                lookUp(neighbor).filter(NeighborEntry::isOurs).ifPresent(entry -> network.delete(entry.delete()));
            }
        });
    }

    private void put(NeighborEntry entry) {
        if (present(entry)
                .filter(other -> other.isPermanent() && !other.isOurs())
                .isPresent()) {
            throw Rtnetlink.conflict("a permanent neighbor");
        }
        // The request is not exclusive, because traffic can make the kernel learn an entry at any moment.
        network.socket().request(entry.write(Message.REPLACE));
    }

    private Optional<NeighborEntry> present(NeighborEntry entry) {
        return network.socket().find(entry.query()).flatMap(NeighborEntry::decode);
    }
}

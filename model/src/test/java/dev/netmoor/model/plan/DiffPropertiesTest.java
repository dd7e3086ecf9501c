package dev.netmoor.model.plan;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.collect.Lists;
import dev.netmoor.model.desired.DesiredResource;
import dev.netmoor.model.net.Binding;
import dev.netmoor.model.net.Cidr;
import dev.netmoor.model.net.Family;
import dev.netmoor.model.net.IpAddress;
import dev.netmoor.model.net.Mac;
import dev.netmoor.model.net.PortRange;
import dev.netmoor.model.net.Ports;
import dev.netmoor.model.problem.Provenance;
import dev.netmoor.model.resource.Resource;
import dev.netmoor.model.resource.Scope;
import dev.netmoor.model.resource.Subsystem;
import dev.netmoor.model.resource.links.EnvFile;
import dev.netmoor.model.resource.links.IsolationException;
import dev.netmoor.model.resource.networks.Address;
import dev.netmoor.model.resource.networks.Device;
import dev.netmoor.model.resource.ports.PortForward;
import dev.netmoor.model.resource.routes.Neighbor;
import dev.netmoor.model.resource.routes.Route;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.Combinators;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;

class DiffPropertiesTest {
    private static final Provenance PROVENANCE = Provenance.of("web", "label");

    @Property(seed = "3", tries = 500)
    void applyingThePlanGivesTheDesiredState(
            @ForAll("states") List<Resource> desired, @ForAll("observations") List<Resource> observed) {
        assertThat(applied(plan(desired, observed).changes(), observed)).containsExactlyInAnyOrderElementsOf(desired);
    }

    @Property(seed = "4", tries = 300)
    void noChangeIsNeedless(@ForAll("states") List<Resource> desired, @ForAll("observations") List<Resource> observed) {
        List<Change> changes = plan(desired, observed).changes();

        for (int omitted = 0; omitted < changes.size(); omitted++) {
            List<Change> fewer = new ArrayList<>(changes);
            fewer.remove(omitted);
            assertThat(plan(desired, applied(fewer, observed)).changes()).hasSize(1);
        }
        // No resource is removed and added again if it could be replaced in place.
        assertThat(keys(changes, Change.Action.ADD)).noneMatch(keys(changes, Change.Action.REMOVE)::contains);
    }

    @Property(seed = "5", tries = 300)
    void theOrderOfAPlanDoesNotDependOnTheOrderOfItsInput(
            @ForAll("states") List<Resource> desired, @ForAll("states") List<Resource> observed) {
        assertThat(plan(Lists.reverse(desired), Lists.reverse(observed))).isEqualTo(plan(desired, observed));
    }

    @Property(seed = "6", tries = 300)
    void nftablesChangesAreOneStep(
            @ForAll("states") List<Resource> desired, @ForAll("observations") List<Resource> observed) {
        assertThat(plan(desired, observed).steps())
                .filteredOn(step -> step.subsystem() == Subsystem.NFTABLES)
                .hasSizeLessThanOrEqualTo(1);
    }

    @Provide
    Arbitrary<List<Resource>> states() {
        return resources().list().ofMaxSize(12).uniqueElements(ResourceKey::of);
    }

    /** The kernel may hold several routes under one key. */
    @Provide
    Arbitrary<List<Resource>> observations() {
        return resources()
                .list()
                .ofMaxSize(12)
                .uniqueElements(resource -> resource instanceof Route ? resource : ResourceKey.of(resource));
    }

    private static Arbitrary<Resource> resources() {
        Arbitrary<Integer> few = Arbitraries.integers().between(1, 3);
        return Combinators.combine(Arbitraries.integers().between(0, 6), few, few)
                .as((kind, key, value) -> switch (kind) {
                    case 0 -> Route.via(Cidr.parse("10." + key + ".0.0/16"), address(value), "eth0");
                    case 1 -> new Neighbor(address(key), new Mac(value), "eth0");
                    case 2 ->
                        new PortForward(
                                new Binding(IpAddress.any(Family.IPV4), Ports.parse("8" + key)),
                                address(value),
                                PortRange.of(80));
                    case 3 -> new IsolationException(address(key), address(value), Ports.parse("80"));
                    case 4 -> new Address("eth0", address(key), 8 * value);
                    case 5 -> new Device("br" + key, "bridge", new Mac(key), 1500 - value, true, null, null, null);
                    default -> new EnvFile(Map.of("A", "v" + value), true);
                });
    }

    private static IpAddress address(int last) {
        return IpAddress.parse("172.17.0." + last);
    }

    private static Plan plan(List<Resource> desired, List<Resource> observed) {
        return Diff.between(
                Scope.HOST,
                desired.stream()
                        .map(resource -> new DesiredResource(resource, PROVENANCE))
                        .toList(),
                new Observed(observed, List.of()),
                resource -> PROVENANCE);
    }

    private static List<Resource> applied(List<Change> changes, List<Resource> observed) {
        List<Resource> state = new ArrayList<>(observed);
        for (Change change : changes) {
            if (change.before() != null) {
                assertThat(state.remove(change.before())).isTrue();
            }
            Optional.ofNullable(change.after()).ifPresent(state::add);
        }
        return state;
    }

    private static List<ResourceKey> keys(List<Change> changes, Change.Action action) {
        return changes.stream()
                .filter(change -> change.action() == action)
                .map(change -> ResourceKey.of(change.resource()))
                .toList();
    }
}

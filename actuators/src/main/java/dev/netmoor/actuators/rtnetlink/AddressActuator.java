package dev.netmoor.actuators.rtnetlink;

import static java.util.Objects.requireNonNull;

import dev.netmoor.actuators.api.Actuator;
import dev.netmoor.actuators.api.IndependentApply;
import dev.netmoor.actuators.error.ActuatorException;
import dev.netmoor.model.net.Family;
import dev.netmoor.model.plan.Change;
import dev.netmoor.model.plan.Failure;
import dev.netmoor.model.plan.Observed;
import dev.netmoor.model.resource.networks.Address;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.IntFunction;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Manages addresses. netmoor's addresses are marked by their metric. */
final class AddressActuator implements Actuator {
    private static final Logger LOG = LoggerFactory.getLogger(AddressActuator.class);

    private final Rtnetlink network;

    AddressActuator(Rtnetlink network) {
        this.network = network;
    }

    @Override
    public Observed observe() {
        List<AddressEntry> entries = entries();
        network.notificationFilter().readAddresses(entries);
        return describe(entries);
    }

    /** Reads the addresses like {@link #observe}, but does not suppress pending drift reports. */
    Observed read() {
        return describe(entries());
    }

    private Observed describe(List<AddressEntry> entries) {
        IntFunction<Optional<String>> names = network.names();
        List<Address> ours = new ArrayList<>();
        List<Address> foreign = new ArrayList<>();
        for (AddressEntry entry : entries) {
            names.apply(entry.device())
                    .map(device -> new Address(device, entry.address(), entry.prefixLength()))
                    .ifPresent((entry.ours() ? ours : foreign)::add);
        }
        return new Observed(ours, foreign);
    }

    @Override
    public List<Failure> apply(List<Change> changes) {
        return IndependentApply.apply(changes, change -> {
            // A prefix length cannot be changed in place. Only IPv4 lets a device have both addresses for a moment.
            boolean makeFirst = ((Address) change.resource()).address().family() == Family.IPV4;
            if (makeFirst) {
                add(change);
                remove(change);
            } else {
                remove(change);
                add(change);
            }
        });
    }

    private void add(Change change) {
        if (change.after() instanceof Address address) {
            AddressEntry entry = entry(network.use(address.device()), address);
            network.notificationFilter().expect(entry, true);
            Optional<LinkEntry> link = network.links().at(entry.device());
            boolean forContainer = entry.subnet().isOneAddress()
                    && link.filter(LinkEntry::ours).isEmpty();
            network.socket().request(entry.add(forContainer));
            if (forContainer) {
                announce(entry);
            }
        }
    }

    /** Announces a /32 or /128 address, because it has most likely moved here from another machine. */
    private void announce(AddressEntry entry) {
        network.links()
                .at(entry.device())
                .filter(link -> link.up() && link.mac() != null && link.mac().bits() != 0)
                .ifPresent(link -> {
                    try {
                        AddressAnnouncer.send(entry.address(), link.index(), requireNonNull(link.mac()));
                    } catch (ActuatorException failure) {
                        LOG.warn(
                                "cannot announce {}, so neighbors may still send to its old location: {}",
                                entry.address(),
                                failure.getMessage());
                    }
                });
    }

    private void remove(Change change) {
        if (change.before() instanceof Address address) {
            network.links().named(address.device()).ifPresent(link -> remove(entry(link.index(), address)));
        }
    }

    private void remove(AddressEntry entry) {
        List<AddressEntry> subnet = entries().stream()
                .filter(other ->
                        other.device() == entry.device() && other.subnet().equals(entry.subnet()))
                .toList();
        if (!subnet.contains(entry)) {
            return;
        }
        boolean primary =
                entry.address().family() == Family.IPV4 && subnet.get(0).equals(entry);
        if (primary && !subnet.stream().allMatch(AddressEntry::ours)) {
            throw new ActuatorException(
                    "the kernel could delete the other addresses in " + entry.subnet()
                            + " with it, which are not netmoor's",
                    "remove those addresses first");
        }
        network.notificationFilter().expect(entry, false);
        network.delete(entry.delete());
        if (primary) {
            // Unless promote_secondaries is on, the kernel has also deleted our other addresses in that subnet.
            List<AddressEntry> left = entries();
            subnet.stream()
                    .skip(1)
                    .filter(other -> !left.contains(other))
                    .forEach(other -> network.socket().request(other.add(false)));
        }
    }

    private List<AddressEntry> entries() {
        return network.socket().dump(AddressEntry.dump(), AddressEntry::decode);
    }

    private static AddressEntry entry(int device, Address address) {
        return new AddressEntry(device, address.address(), address.prefixLength(), true);
    }
}

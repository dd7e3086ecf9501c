package dev.netmoor.actuators.firewalld;

import dev.netmoor.actuators.error.ActuatorException;
import dev.netmoor.actuators.firewalld.BusConnection.ErrorReply;
import dev.netmoor.model.host.FirewalldFacts;
import dev.netmoor.model.plan.Change;
import dev.netmoor.model.problem.ErrorDetail;
import dev.netmoor.model.resource.networks.ZoneBinding;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.freedesktop.dbus.DBusPath;
import org.freedesktop.dbus.types.Variant;
import org.jspecify.annotations.Nullable;

/** The methods of firewalld.dbus(5) that netmoor uses. Each blocks, and throws {@link ActuatorException} if it fails. */
final class FirewalldClient implements AutoCloseable {
    private static final String NAME = "org.fedoraproject.FirewallD1";
    private static final String PATH = "/org/fedoraproject/FirewallD1";
    private static final String ZONE = NAME + ".zone";
    private static final String POLICY = NAME + ".policy";
    private static final List<String> SIGNALS = List.of(
            "type='signal',sender='" + NAME + "'",
            "type='signal',sender='" + BusConnection.BUS + "',member='NameOwnerChanged',arg0='" + NAME + "'");
    private static final Set<String> ABSENT = Stream.of("NameHasNoOwner", "ServiceUnknown", "NoReply")
            .map(error -> BusConnection.BUS + ".Error." + error)
            .collect(Collectors.toUnmodifiableSet());

    /** These errors mean that another program has changed the binding first, which the next read shows. */
    private static final List<String> OVERTAKEN = List.of("ZONE_ALREADY_SET", "ZONE_CONFLICT", "UNKNOWN_INTERFACE");

    private final BusConnection bus;

    /** @param onEvent runs when firewalld starts, stops or changes anything, and when the connection ends */
    FirewalldClient(String busAddress, Runnable onEvent) {
        bus = BusConnection.open(busAddress, SIGNALS, onEvent);
    }

    Zones read() {
        try {
            String target = strings(call(ZONE, "getZones")).contains(FirewalldFacts.DOCKER_ZONE)
                    ? FirewalldFacts.DOCKER_ZONE
                    : FirewalldFacts.TRUSTED_ZONE;
            Set<ZoneBinding> runtime = new HashSet<>();
            ((Map<?, ?>) call(ZONE, "getActiveZones"))
                    .forEach((zone, members) -> strings(((Map<?, ?>) members).get("interfaces"))
                            .forEach(device -> runtime.add(new ZoneBinding(device, zone.toString()))));
            return new Zones(target, runtime, permanentIn(target));
        } catch (ErrorReply error) {
            throw failure(error);
        }
    }

    private Set<ZoneBinding> permanentIn(String zone) throws ErrorReply {
        try {
            DBusPath path = (DBusPath) bus.call(NAME, PATH + "/config", NAME + ".config", "getZoneByName", zone)
                    .get(0);
            return strings(bus.call(NAME, path.getPath(), NAME + ".config.zone", "getInterfaces")
                            .get(0))
                    .stream()
                    .map(device -> new ZoneBinding(device, zone))
                    .collect(Collectors.toSet());
        } catch (ErrorReply error) {
            if (ABSENT.contains(error.name)) {
                throw error;
            }
            return Set.of(); // The zone has been deleted from the permanent configuration, or that failed to load.
        }
    }

    /** Changes the runtime configuration, and returns firewalld's reason if it refuses. */
    Optional<ErrorDetail> apply(Change change) {
        ZoneBinding binding = (ZoneBinding) change.resource();
        String method = switch (change.action()) {
            case ADD -> "addInterface";
            case REPLACE -> "changeZoneOfInterface";
            case REMOVE -> "removeInterface";
        };
        try {
            call(ZONE, method, binding.zone(), binding.device());
            return Optional.empty();
        } catch (ErrorReply error) {
            if (ABSENT.contains(error.name)) {
                throw failure(error);
            }
            return OVERTAKEN.stream().anyMatch(String.valueOf(error.getMessage())::startsWith)
                    ? Optional.empty()
                    : Optional.of(failure(error).detail());
        }
    }

    /** Returns whether the zone's target, or that of a policy, accepts packets from the zone to any other. */
    boolean forwardsFrom(String zone) {
        try {
            if (accepts(call(ZONE, "getZoneSettings2", zone))) {
                return true;
            }
            for (Map.Entry<?, ?> policy : ((Map<?, ?>) call(POLICY, "getActivePolicies")).entrySet()) {
                Map<?, ?> ends = (Map<?, ?>) policy.getValue();
                List<String> ingress = strings(ends.get("ingress_zones"));
                if ((ingress.contains(zone) || ingress.contains("ANY"))
                        && strings(ends.get("egress_zones")).contains("ANY")
                        && accepts(call(
                                POLICY, "getPolicySettings", policy.getKey().toString()))) {
                    return true;
                }
            }
            return false;
        } catch (ErrorReply error) {
            throw failure(error);
        }
    }

    private static boolean accepts(Object settings) {
        return ((Map<?, ?>) settings).get("target") instanceof Variant<?> target && "ACCEPT".equals(target.getValue());
    }

    private Object call(String type, String method, String... arguments) throws ErrorReply {
        return bus.call(NAME, PATH, type, method, arguments).get(0);
    }

    private static List<String> strings(@Nullable Object array) {
        return array == null
                ? List.of()
                : ((List<?>) array).stream().map(Object::toString).toList();
    }

    private static ActuatorException failure(ErrorReply error) {
        if (ABSENT.contains(error.name)) {
            return new ActuatorException(
                    "firewalld's rules are loaded, but firewalld is not on the system bus",
                    "start firewalld, or remove the rules that it left, as with nft delete table inet firewalld");
        }
        return new ActuatorException(
                "firewalld refuses: " + String.valueOf(error.getMessage()).strip(),
                "see journalctl --unit firewalld, and check that firewalld is not in panic mode or lockdown");
    }

    boolean isOpen() {
        return bus.isOpen();
    }

    @Override
    public void close() {
        bus.close();
    }
}

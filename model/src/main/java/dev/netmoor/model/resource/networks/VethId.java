package dev.netmoor.model.resource.networks;

import com.fasterxml.jackson.annotation.JsonCreator;
import com.fasterxml.jackson.annotation.JsonValue;
import dev.netmoor.model.resource.Marks;
import java.util.Optional;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** The ID in the names of the devices that connect one container to one netmoor network. */
public record VethId(@JsonValue String id) {
    private static final int DIGITS = 9;
    private static final String HOST_END = "vethnm";
    private static final String PARKED = "nmpark";
    private static final String NEUTRON_HOST_END = "tap";
    private static final String NEUTRON_PARKED = "nmpk";

    /** Neutron's agents find a port's device by this name, which holds the start of the port's ID. */
    private static final Pattern TAP = Pattern.compile(NEUTRON_HOST_END + "[0-9a-f]{8}-[0-9a-f]{2}");

    private static final int NEUTRON_DIGITS = 11;

    /** The wildcard that matches the host's end of every veth, as firewalld and iptables write it. */
    public static final String ANY_HOST_END = HOST_END + "+";

    @JsonCreator(mode = JsonCreator.Mode.DELEGATING)
    public VethId {}

    public static VethId of(String endpoint) {
        return new VethId(Marks.digits(endpoint, DIGITS));
    }

    public static VethId ofNeutronPort(String port) {
        return new VethId(port.substring(0, NEUTRON_DIGITS));
    }

    /** Returns whether a device of netmoor's is one that Neutron plugs into a bridge. */
    public static boolean isOfNeutronPort(String device) {
        return TAP.matcher(device).matches();
    }

    /** Extracts the ID from the name of a device on the host, if the name has one. */
    public static Optional<VethId> owning(String device) {
        return (isOfNeutronPort(device) ? Stream.of(NEUTRON_HOST_END) : Stream.of(HOST_END, PARKED))
                .filter(device::startsWith)
                .findFirst()
                .map(prefix -> new VethId(device.substring(prefix.length())));
    }

    /** Returns the name of the host's end. It starts like Docker's, because network managers ignore such names. */
    public String hostEnd() {
        return (id.length() == NEUTRON_DIGITS ? NEUTRON_HOST_END : HOST_END) + id;
    }

    /** Returns the name that the container's device has while it is still on the host. */
    public String parked() {
        return (id.length() == NEUTRON_DIGITS ? NEUTRON_PARKED : PARKED) + id;
    }

    /** Returns the device name that desired addresses and routes use until the diff has named the interface. */
    public String placeholder() {
        return "@" + id;
    }
}

package dev.netmoor.model.resource.networks;

import com.fasterxml.jackson.annotation.JsonCreator;
import com.fasterxml.jackson.annotation.JsonValue;
import dev.netmoor.model.resource.Marks;
import java.util.Optional;
import java.util.stream.Stream;

/** Names the devices that join one container to one network of netmoor's. */
public record VethId(@JsonValue String id) {
    private static final int DIGITS = 9;
    private static final String HOST_END = "vethnm";
    private static final String PARKED = "nmpark";

    @JsonCreator(mode = JsonCreator.Mode.DELEGATING)
    public VethId {}

    public static VethId of(String endpoint) {
        return new VethId(Marks.digits(endpoint, DIGITS));
    }

    /** The wire that a device on the host belongs to, by its name. */
    public static Optional<VethId> owning(String device) {
        return Stream.of(HOST_END, PARKED)
                .filter(device::startsWith)
                .findFirst()
                .map(prefix -> new VethId(device.substring(prefix.length())));
    }

    /** The host's end of its veth. Network managers leave alone what is named like Docker's. */
    public String hostEnd() {
        return HOST_END + id;
    }

    /** The name of the container's device while that is on the host. */
    public String parked() {
        return PARKED + id;
    }

    /** Stands for its interface in a wanted address or route, until the diff knows that interface's name. */
    public String placeholder() {
        return "@" + id;
    }
}

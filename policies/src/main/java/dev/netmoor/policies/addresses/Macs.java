package dev.netmoor.policies.addresses;

import com.google.common.hash.Hashing;
import dev.netmoor.model.docker.DriverConfig;
import dev.netmoor.model.docker.Network;
import dev.netmoor.model.net.IpAddress;
import dev.netmoor.model.net.Mac;
import dev.netmoor.model.text.BadInputException;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Chooses MAC addresses. The same input gives the same one, so neighbors' caches stay right when a device is made again. */
public final class Macs {
    private static final long LOCAL_UNICAST = 0x02L << 40;

    private Macs() {}

    public static Mac of(Object seed) {
        return new Mac(LOCAL_UNICAST
                | (Hashing.sha256().hashUnencodedChars(seed.toString()).asLong() >>> 24));
    }

    /** Returns a container's MAC address, or null on ipvlan, where every container has the parent's. */
    public static @Nullable Mac of(Network network, @Nullable Mac stated, List<IpAddress> addresses) {
        if (!network.is(DriverConfig.Type.IPVLAN)) {
            return stated == null ? of(addresses) : stated;
        }
        if (stated != null) {
            throw new BadInputException(
                    "on the ipvlan network " + network.name() + " all have the parent's MAC address",
                    "leave it out, or use macvlan");
        }
        return null;
    }
}

package dev.netmoor.model.resource;

import com.fasterxml.jackson.annotation.JsonProperty;
import dev.netmoor.model.net.IpAddress;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Identifies one run of a container to the kernel.
 *
 * @param id the container's ID, which is part of the name of its cgroup
 * @param hostsFile the host path of its /etc/hosts, or null if that file is not the container's own
 * @param resolverFile the host path of its /etc/resolv.conf, or null if that file is not the container's own
 * @param ownNetwork false if it uses the network namespace of the host or of another container
 * @param ownDev false if something is mounted over its /dev
 * @param nameServers the servers given with {@code --dns}
 */
public record Sandbox(
        @JsonProperty("id") String id,
        @JsonProperty("pid") int pid,
        @JsonProperty("hostsFile") @Nullable String hostsFile,
        @JsonProperty("resolverFile") @Nullable String resolverFile,
        @JsonProperty("ownNetwork") boolean ownNetwork,
        @JsonProperty("ownDev") boolean ownDev,
        @JsonProperty("nameServers") List<IpAddress> nameServers)
        implements Scope {
    public Sandbox {
        nameServers = List.copyOf(nameServers);
    }

    /** Creates the sandbox of a container that has no {@code --dns} option. */
    public Sandbox(
            String id,
            int pid,
            @Nullable String hostsFile,
            @Nullable String resolverFile,
            boolean ownNetwork,
            boolean ownDev) {
        this(id, pid, hostsFile, resolverFile, ownNetwork, ownDev, List.of());
    }

    /** Returns a placeholder for a container that is about to start. The loop never reconciles it. */
    public static Sandbox unborn(String id) {
        return new Sandbox(id, -1, "", "", true, true);
    }

    /** Hashes only the ID, because each pass looks up every sandbox several times. */
    @Override
    public int hashCode() {
        return id.hashCode();
    }

    public boolean isUnborn() {
        return pid < 0;
    }
}

package dev.netmoor.model.resource;

import com.fasterxml.jackson.annotation.JsonProperty;
import dev.netmoor.model.net.IpAddress;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * One run of a container, as the kernel can find it.
 *
 * @param id the container's ID, which its cgroup's name contains
 * @param hostsFile the host's path of its /etc/hosts, or null if that file is not the container's own
 * @param resolverFile likewise, of its /etc/resolv.conf
 * @param ownNetwork false if it uses the network namespace of the host or of another container
 * @param ownDev false if something is mounted over its /dev
 * @param nameServers those of its {@code --dns}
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

    /** Without {@code --dns}. */
    public Sandbox(
            String id,
            int pid,
            @Nullable String hostsFile,
            @Nullable String resolverFile,
            boolean ownNetwork,
            boolean ownDev) {
        this(id, pid, hostsFile, resolverFile, ownNetwork, ownDev, List.of());
    }

    /** Stands for a container that is about to start. No loop visits it. */
    public static Sandbox unborn(String id) {
        return new Sandbox(id, -1, "", "", true, true);
    }

    /** Each pass looks up every sandbox several times. */
    @Override
    public int hashCode() {
        return id.hashCode();
    }

    public boolean isUnborn() {
        return pid < 0;
    }
}

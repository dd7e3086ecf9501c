package dev.netmoor.model.settings;

import com.fasterxml.jackson.annotation.JsonProperty;
import dev.netmoor.model.net.Cidr;
import dev.netmoor.model.net.Family;
import dev.netmoor.model.net.IpAddress;
import java.util.List;

/** An entry of {@code floating-ips} in the policy file. Its blocks overlap neither each other nor another pool. */
public record FloatingIpPool(
        @JsonProperty("name") String name,
        @JsonProperty("blocks") List<Cidr> blocks,
        @JsonProperty("place") String place) {
    public FloatingIpPool {
        blocks = List.copyOf(blocks);
    }

    public boolean contains(IpAddress address) {
        return blocks.stream().anyMatch(block -> block.contains(address));
    }

    public List<Family> families() {
        return blocks.stream().map(Cidr::family).distinct().sorted().toList();
    }
}

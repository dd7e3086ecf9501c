package dev.netmoor.policies.cluster;

import dev.netmoor.model.net.Cidr;
import dev.netmoor.model.net.Family;
import dev.netmoor.model.net.IpAddress;
import dev.netmoor.model.settings.ClusterConfig;
import java.util.Collection;
import java.util.Locale;
import java.util.TreeSet;
import java.util.stream.Collectors;

/** Writes the configuration of BIRD 2. It holds nothing but numbers and addresses. */
public final class BirdConfig {
    private BirdConfig() {}

    /** BIRD announces the first, and takes from its neighbors only what lies in the second. */
    public static String of(
            ClusterConfig.Bgp bgp, IpAddress routerId, Collection<Cidr> announced, Collection<Cidr> shared) {
        StringBuilder text = new StringBuilder("# netmoor writes this file, and undoes any change to it.\nrouter id "
                + routerId + ";\nprotocol device {}\n");
        for (Family family : Family.values()) {
            String channel = family.toString().toLowerCase(Locale.ROOT);
            String subnets = shared.stream()
                    .filter(block -> block.family() == family)
                    .map(block -> block + "+")
                    .collect(Collectors.joining(", "));
            text.append("\nprotocol static own_" + channel + " {\n    " + channel + ";\n");
            new TreeSet<>(announced)
                    .stream()
                            .filter(block -> block.family() == family)
                            .forEach(block -> text.append("    route " + block + " blackhole;\n"));
            text.append("}\n\nprotocol kernel {\n    persist;\n    " + channel
                    + " { import none; export where source = RTS_BGP; };\n}\n");
            bgp.neighbors().stream()
                    .filter(neighbor -> neighbor.address().family() == family)
                    .forEach(neighbor -> text.append("\nprotocol bgp to_"
                            + neighbor.address().toString().replaceAll("[.:]", "_") + " {\n    local as " + bgp.as()
                            + ";\n    neighbor " + neighbor.address() + " as " + neighbor.as() + ";\n"
                            + "    allow local as;\n    connect delay time 1;\n    graceful restart;\n    " + channel
                            + " {\n        import " + (subnets.isEmpty() ? "none" : "where net ~ [ " + subnets + " ]")
                            + ";\n"
                            + "        export where source = RTS_STATIC;\n        next hop self;\n    };\n}\n"));
        }
        return text.toString();
    }
}

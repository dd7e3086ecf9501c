package dev.netmoor.policies.dns;

import dev.netmoor.model.net.IpAddress;
import dev.netmoor.model.problem.ProblemSource;
import dev.netmoor.model.problem.Provenance;
import dev.netmoor.model.resource.dns.HostHostsBlock;
import dev.netmoor.model.settings.PolicyFile;
import dev.netmoor.policies.api.Policy;
import dev.netmoor.policies.api.PolicyOutput;
import dev.netmoor.policies.api.Selection;
import dev.netmoor.policies.parse.setting.Names;
import dev.netmoor.policies.topology.Topology;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;

/** {@code host.hosts-file}: the names of containers and services, as a block in a hosts file of the host. */
public record HostHostsFilePolicy(Topology topology, PolicyFile.HostsFile file) implements Policy {

    public static void select(Topology topology, Selection selection) {
        PolicyFile.HostsFile file = topology.inventory().policy().host().hostsFile();
        if (file != null) {
            selection.addForHost(new HostHostsFilePolicy(topology, file));
        }
    }

    @Override
    public void evaluate(PolicyOutput output) {
        Zone zone = new ZoneBuilder(topology, null).build();
        Map<IpAddress, List<String>> lines = new TreeMap<>();
        Set<String> canonicalNames = Set.copyOf(zone.pointers().values());
        zone.names().entrySet().stream()
                .filter(name -> !name.getKey().startsWith(ZoneBuilder.ALL_MEMBERS) && Names.isName(name.getKey()))
                .sorted(Comparator.comparing(name -> !canonicalNames.contains(name.getKey())))
                .forEachOrdered(name -> name.getValue()
                        .addresses()
                        .forEach(address -> lines.computeIfAbsent(address, first -> new ArrayList<>())
                                .addAll(spellings(name.getKey(), zone))));
        output.addOnHost(
                new HostHostsBlock(file.path(), HostsFilePolicy.blockOf(lines)),
                Provenance.inPolicy(file.place(), ProblemSource.Type.FILE, file.path()));
    }

    /** A container that is named like a real host must not take that host's place. */
    private static List<String> spellings(String name, Zone zone) {
        String qualified = name + "." + zone.domain();
        return name.contains(".") || name.equals("localhost") ? List.of(qualified) : List.of(qualified, name);
    }
}

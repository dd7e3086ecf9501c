package dev.netmoor.policies.compose;

import dev.netmoor.model.net.Cidr;
import dev.netmoor.model.net.IpAddress;
import dev.netmoor.model.text.Text;
import dev.netmoor.policies.compose.ComposeProject.Attachment;
import dev.netmoor.policies.compose.ComposeProject.Network;
import dev.netmoor.policies.compose.ComposeProject.Service;
import dev.netmoor.policies.compose.ComposeProject.Subnet;
import dev.netmoor.policies.parse.setting.Spelling;
import dev.netmoor.policies.parse.yaml.ParseErrors;
import dev.netmoor.policies.parse.yaml.SourceLine;
import dev.netmoor.policies.parse.yaml.Yaml;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;

/** Reads the top-level networks of the merged project. */
final class NetworkReader {
    static final String DEFAULT = "default";

    private static final KnownKeys KEYS =
            new KnownKeys("a network", "name external driver driver_opts internal enable_ipv4 enable_ipv6 ipam");
    private static final KnownKeys IPAM_KEYS = new KnownKeys("ipam", "config");
    private static final KnownKeys POOL_KEYS = new KnownKeys("an item of config", "subnet gateway");

    private final String project;
    private final ParseErrors errors;
    private final Scalars scalars;

    NetworkReader(String project, ParseErrors errors) {
        this.project = project;
        this.errors = errors;
        this.scalars = new Scalars(errors);
    }

    /** Compose makes only the networks that a service uses. */
    List<Network> usedBy(List<Service> services, Yaml all) {
        Map<String, Yaml.Entry> defined = errors.mapping(all, "networks").entries();
        Map<String, Network> used = new TreeMap<>();
        for (Service service : services) {
            for (Attachment attachment : service.networks()) {
                String key = attachment.network();
                SourceLine place = attachment.place();
                if (defined.containsKey(key) || key.equals(DEFAULT)) {
                    Yaml.Entry entry = defined.getOrDefault(key, new Yaml.Entry(place, new Yaml.Nothing(place)));
                    used.computeIfAbsent(key, unread -> network(key, entry));
                } else {
                    errors.add(
                            place,
                            "there is no network " + Text.quoted(key),
                            Spelling.cure(key, defined.keySet(), "define it under the top-level networks"));
                }
            }
        }
        return List.copyOf(used.values());
    }

    private Network network(String key, Yaml.Entry entry) {
        Yaml.Mapping network = KEYS.read(entry.value(), errors);
        Optional<String> name = scalars.text(network, "name");
        boolean external;
        if (network.get("external") instanceof Yaml.Mapping olderForm) {
            external = true;
            name = name.or(() -> scalars.text(olderForm, "name"));
        } else {
            external = scalars.flag(network, "external").orElse(false);
        }
        Map<String, String> options = new HashMap<>();
        errors.mapping(network.get("driver_opts"), "driver_opts")
                .entries()
                .forEach((option, value) -> options.put(
                        option,
                        scalars.asComposePrints(value.value(), "a value in driver_opts")
                                .orElse("")));
        return new Network(
                key,
                entry.place(),
                name.orElse(external ? key : project + "_" + key),
                external,
                scalars.text(network, "driver").orElse(null),
                scalars.flag(network, "internal").orElse(false),
                scalars.flag(network, "enable_ipv6").orElse(false),
                options,
                subnets(IPAM_KEYS.read(network.get("ipam"), errors)));
    }

    /** Entries for the same subnet are merged, and a later gateway replaces an earlier one. */
    private List<Subnet> subnets(Yaml.Mapping ipam) {
        Map<Cidr, Subnet> subnets = new LinkedHashMap<>();
        for (Yaml item : errors.list(ipam.get("config"), "config")) {
            Yaml.Mapping pool = POOL_KEYS.read(item, errors);
            IpAddress gateway = scalars.parsed(pool.get("gateway"), "gateway", IpAddress::parse)
                    .orElse(null);
            scalars.parsed(pool.get("subnet"), "subnet", Cidr::parse)
                    .ifPresent(block -> subnets.merge(
                            block,
                            new Subnet(block, gateway, pool.get("subnet").place()),
                            (earlier, later) -> later.gateway() == null ? earlier : later));
        }
        return List.copyOf(subnets.values());
    }
}

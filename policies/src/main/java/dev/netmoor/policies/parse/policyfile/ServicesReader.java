package dev.netmoor.policies.parse.policyfile;

import dev.netmoor.model.net.Binding;
import dev.netmoor.model.net.IpAddress;
import dev.netmoor.model.net.PortRange;
import dev.netmoor.model.net.Ports;
import dev.netmoor.model.settings.Balancer;
import dev.netmoor.model.settings.Key;
import dev.netmoor.model.settings.Setting;
import dev.netmoor.model.settings.Settings;
import dev.netmoor.model.text.BadInputException;
import dev.netmoor.model.text.Text;
import dev.netmoor.policies.parse.setting.AddressGrammar;
import dev.netmoor.policies.parse.setting.Names;
import dev.netmoor.policies.parse.setting.SettingParser;
import dev.netmoor.policies.parse.setting.Tokens;
import dev.netmoor.policies.parse.yaml.ParseErrors;
import dev.netmoor.policies.parse.yaml.Yaml;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;

/** Reads the section {@code services}. */
final class ServicesReader {
    static final Section SERVICE = new Section("a service", List.of("vip", "ports", "publish", "affinity"));

    /** Each port needs its own nftables elements for every member, so the number of ports is limited. */
    private static final int MOST_PORTS = 100;

    private final ParseErrors errors;
    private final Map<Object, String> claimed = new HashMap<>();

    private ServicesReader(ParseErrors errors) {
        this.errors = errors;
    }

    static List<Balancer> read(Yaml value, ParseErrors errors) {
        ServicesReader reader = new ServicesReader(errors);
        return errors.mapping(value, "services").entries().entrySet().stream()
                .flatMap(service -> errors
                        .attempt(service.getValue().place(), () -> Names.hostName(Tokens.tidied(service.getKey())))
                        .map(name -> reader.service(name, service.getValue()))
                        .stream())
                .toList();
    }

    private Balancer service(String name, Yaml.Entry entry) {
        Fields fields = Fields.of(SERVICE, entry.value(), errors);
        List<IpAddress> vips = fields.all("vip", text -> AddressGrammar.routable(text, "a virtual IP")).stream()
                .distinct()
                .toList();
        List<Balancer.Port> ports = fields.all("ports", ServicesReader::ports).stream()
                .flatMap(List::stream)
                .distinct()
                .toList();
        Settings publish = SettingsReader.read(fields, List.of(Key.PUBLISH), (key, item) -> publication(item));
        if (fields.has("vip") != fields.has("ports") || !(fields.has("vip") || fields.has("publish"))) {
            errors.add(
                    entry.place(),
                    "the service " + name + " has nothing to balance",
                    "give it vip and ports together, or publish");
        }
        vips.forEach(vip -> ports.forEach(port -> {
            Binding front = new Binding(vip, new Ports(port.protocol(), PortRange.of(port.front())));
            Optional.ofNullable(claimed.putIfAbsent(front, name))
                    .ifPresent(other -> errors.add(
                            entry.place(),
                            front + " is already a port of " + other,
                            "give each its own port or address"));
        }));
        return new Balancer(
                name,
                vips,
                ports,
                publish,
                fields.isOn("affinity"),
                entry.place().toString());
    }

    private static Setting.Publish publication(String item) {
        if (!(SettingParser.parse(Key.PUBLISH, item) instanceof Setting.Publish publish)) {
            throw new BadInputException("a service's members may expose different ports", "name each port");
        }
        if (publish.containerPorts().range().size() > MOST_PORTS) {
            throw new BadInputException(Text.quoted(item) + " has more than " + MOST_PORTS + " ports", "balance fewer");
        }
        return publish;
    }

    private static List<Balancer.Port> ports(String item) {
        Setting.Publish publish = publication(item);
        PortRange targets = publish.containerPorts().range();
        PortRange fronts = Objects.requireNonNullElse(publish.hostPorts(), targets);
        if (publish.hostAddress() != null || fronts.size() != targets.size()) {
            throw new BadInputException(
                    Text.quoted(item) + " is not a port of a virtual IP",
                    "write 80/tcp, or 80:8080 for another port on the members");
        }
        return fronts.stream()
                .mapToObj(front -> new Balancer.Port(
                        publish.containerPorts().protocol(), front, targets.first() + front - fronts.first()))
                .toList();
    }
}

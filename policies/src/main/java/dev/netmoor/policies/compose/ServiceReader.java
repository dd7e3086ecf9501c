package dev.netmoor.policies.compose;

import com.google.common.base.Splitter;
import dev.netmoor.model.net.Family;
import dev.netmoor.model.net.IpAddress;
import dev.netmoor.model.text.BadInputException;
import dev.netmoor.model.text.Text;
import dev.netmoor.policies.compose.ComposeProject.Attachment;
import dev.netmoor.policies.compose.ComposeProject.Link;
import dev.netmoor.policies.compose.ComposeProject.Located;
import dev.netmoor.policies.compose.ComposeProject.Service;
import dev.netmoor.policies.parse.setting.Spelling;
import dev.netmoor.policies.parse.yaml.ParseErrors;
import dev.netmoor.policies.parse.yaml.SourceLine;
import dev.netmoor.policies.parse.yaml.Yaml;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.regex.Pattern;
import java.util.stream.IntStream;

/** Reads the services of the merged project. */
final class ServiceReader {
    private static final int MOST_REPLICAS = 1000;
    private static final String SHARED_NAMESPACE = "service:";
    private static final Pattern NAME = Pattern.compile("[A-Za-z0-9._-]{1,253}");
    private static final KnownKeys KEYS = new KnownKeys(
            "a service",
            "image build container_name scale deploy profiles extends labels label_file environment env_file ports"
                    + " expose network_mode networks links hostname");
    private static final KnownKeys ATTACHMENT_KEYS =
            new KnownKeys("a service's network", "aliases ipv4_address ipv6_address");

    private final String project;
    private final LabelsAndEnv assignments;
    private final ParseErrors errors;
    private final ExpansionLimit budget;
    private final Scalars scalars;

    ServiceReader(String project, LabelsAndEnv assignments, ParseErrors errors, ExpansionLimit budget) {
        this.project = project;
        this.assignments = assignments;
        this.errors = errors;
        this.budget = budget;
        this.scalars = new Scalars(errors);
    }

    List<Service> active(Yaml all, Set<String> profiles) {
        Map<String, Yaml.Entry> defined = errors.mapping(all, "services").entries();
        Map<String, Service> active = new TreeMap<>();
        defined.forEach((name, entry) -> {
            Yaml.Mapping service = KEYS.read(entry.value(), errors);
            List<String> needed = scalars.texts(service, "profiles");
            boolean wanted = needed.isEmpty() || profiles.contains("*") || !Collections.disjoint(needed, profiles);
            // A service with a provider has no container.
            if (wanted && !service.entries().containsKey("provider")) {
                active.put(name, service(name, entry.place(), service));
            }
        });
        Map<String, String> owners = new HashMap<>();
        for (Service service : active.values()) {
            requireOwnNames(service, owners);
            for (Located<String> needed : neededBy(service)) {
                if (!active.containsKey(needed.value())) {
                    addMissing(needed, defined.keySet());
                }
            }
        }
        return List.copyOf(active.values());
    }

    private Service service(String name, SourceLine place, Yaml.Mapping service) {
        errors.attempt(place, () -> safeName(name));
        Optional<String> image = scalars.text(service, "image");
        if (image.isEmpty() && service.get("build") instanceof Yaml.Nothing) {
            errors.add(place, "the service " + Text.quoted(name) + " has neither image nor build", "give it one");
        }
        Located<String> mode = scalars.text(service, "network_mode")
                .map(text -> new Located<>(text, service.get("network_mode").place()))
                .orElse(null);
        List<Attachment> networks = attachments(service);
        if (mode != null && !networks.isEmpty()) {
            errors.add(mode.place(), "a service cannot have both network_mode and networks", "remove one of them");
        }
        PortsReader ports = new PortsReader(errors);
        return new Service(
                name,
                place,
                containerNames(name, service),
                image.orElse(project + "-" + name),
                assignments.labels(service),
                assignments.environment(service),
                ports.published(service),
                ports.exposed(service),
                mode,
                links(service),
                mode == null && networks.isEmpty()
                        ? List.of(new Attachment(NetworkReader.DEFAULT, place, List.of(), List.of()))
                        : networks,
                nameServers(service),
                scalars.text(service, "hostname")
                        .filter(text -> !text.isEmpty())
                        .orElse(null));
    }

    /** Compose takes one server, or a list of them. */
    private List<IpAddress> nameServers(Yaml.Mapping service) {
        List<String> servers = service.get("dns") instanceof Yaml.Scalar
                ? scalars.text(service, "dns").stream().toList()
                : scalars.texts(service, "dns");
        return servers.stream()
                .flatMap(server -> IpAddress.tryParse(server).stream())
                .toList();
    }

    private List<String> containerNames(String name, Yaml.Mapping service) {
        Yaml scaleValue = service.get("scale");
        Optional<Integer> scale = scalars.parsed(scaleValue, "scale", ServiceReader::count);
        Optional<Integer> replicas = scalars.parsed(
                errors.mapping(service.get("deploy"), "deploy").get("replicas"), "replicas", ServiceReader::count);
        if (scale.isPresent() && replicas.isPresent() && !scale.equals(replicas)) {
            errors.add(scaleValue.place(), "scale and deploy.replicas differ", "remove one of them");
        }
        int count = scale.or(() -> replicas).orElse(1);
        Yaml fixedValue = service.get("container_name");
        Optional<String> fixed = scalars.parsed(fixedValue, "container_name", ServiceReader::safeName);
        if (fixed.isPresent() && count > 1) {
            errors.add(fixedValue.place(), count + " replicas cannot share one name", "remove container_name");
            return List.of(fixed.get());
        }
        budget.spend(service.place(), (long) count * (project.length() + name.length() + Long.SIZE));
        return IntStream.rangeClosed(1, count)
                .mapToObj(number -> fixed.orElse(project + "-" + name + "-" + number))
                .toList();
    }

    private List<Link> links(Yaml.Mapping service) {
        Map<String, Link> links = new LinkedHashMap<>();
        for (Yaml item : errors.list(service.get("links"), "links")) {
            scalars.parsed(item, "an item of links", text -> link(text, item.place()))
                    .ifPresent(link -> links.put(link.service() + ":" + link.alias(), link));
        }
        return List.copyOf(links.values());
    }

    private static Link link(String text, SourceLine place) {
        List<String> parts = Splitter.on(':').limit(2).splitToList(text);
        return new Link(parts.get(0), safeName(parts.get(parts.size() - 1)), place);
    }

    private List<Attachment> attachments(Yaml.Mapping service) {
        List<Attachment> attachments = new ArrayList<>();
        new TreeMap<>(errors.mapping(service.get("networks"), "networks").entries()).forEach((network, entry) -> {
            Yaml.Mapping options = ATTACHMENT_KEYS.read(entry.value(), errors);
            List<Located<IpAddress>> addresses = new ArrayList<>();
            for (Family family : Family.values()) {
                String key = family == Family.IPV4 ? "ipv4_address" : "ipv6_address";
                Yaml value = options.get(key);
                scalars.parsed(value, key, text -> address(text, family))
                        .ifPresent(address -> addresses.add(new Located<>(address, value.place())));
            }
            attachments.add(new Attachment(network, entry.place(), addresses, scalars.texts(options, "aliases")));
        });
        return attachments;
    }

    private void requireOwnNames(Service service, Map<String, String> owners) {
        for (String container : service.containerNames()) {
            String owner = owners.putIfAbsent(container, service.name());
            if (owner != null) {
                errors.add(
                        service.place(),
                        "the services " + Text.quoted(owner) + " and " + Text.quoted(service.name())
                                + " both name a container " + Text.quoted(container),
                        "change one container_name");
            }
        }
    }

    private static List<Located<String>> neededBy(Service service) {
        List<Located<String>> needed = new ArrayList<>();
        service.links().forEach(link -> needed.add(new Located<>(link.service(), link.place())));
        Located<String> mode = service.networkMode();
        if (mode != null && mode.value().startsWith(SHARED_NAMESPACE)) {
            needed.add(new Located<>(mode.value().substring(SHARED_NAMESPACE.length()), mode.place()));
        }
        return needed;
    }

    private void addMissing(Located<String> needed, Set<String> defined) {
        String name = Text.quoted(needed.value());
        if (defined.contains(needed.value())) {
            errors.add(
                    needed.place(), "the service " + name + " is in no active profile", "turn on one of its profiles");
        } else {
            errors.add(
                    needed.place(), "there is no service " + name, Spelling.cure(needed.value(), defined, "define it"));
        }
    }

    private static String safeName(String text) {
        if (!NAME.matcher(text).matches()) {
            throw new BadInputException(
                    Text.quoted(text) + " is not a name", "use letters, digits, dots, hyphens and underscores");
        }
        return text;
    }

    private static int count(String text) {
        if (!text.matches("[0-9]{1,9}") || Integer.parseInt(text) > MOST_REPLICAS) {
            throw new BadInputException(
                    Text.quoted(text) + " is not a number of replicas", "write a number from 0 to " + MOST_REPLICAS);
        }
        return Integer.parseInt(text);
    }

    private static IpAddress address(String text, Family family) {
        IpAddress address = IpAddress.parse(text);
        if (address.family() != family) {
            throw new BadInputException(address + " is not an " + family + " address", "move it to the other key");
        }
        return address;
    }
}

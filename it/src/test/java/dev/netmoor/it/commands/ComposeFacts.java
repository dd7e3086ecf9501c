package dev.netmoor.it.commands;

import com.fasterxml.jackson.databind.JsonNode;
import dev.netmoor.model.net.PortRange;
import dev.netmoor.model.net.Ports;
import dev.netmoor.model.settings.Setting;
import dev.netmoor.policies.compose.ComposeProject;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** A Compose project as sorted lines, either from netmoor's reading or from {@code docker compose config}. */
final class ComposeFacts {
    private final List<String> lines = new ArrayList<>();

    private ComposeFacts() {}

    static List<String> of(ComposeProject project) {
        var facts = new ComposeFacts();
        facts.add("project", project.name());
        project.services().forEach(facts::service);
        for (var network : project.networks()) {
            var key = "network " + network.key();
            facts.add(key, network.name(), Objects.toString(network.driver(), ""));
            facts.add(key, "external", network.external(), "internal", network.internal(), "v6", network.enableIpv6());
            network.driverOptions().forEach((option, value) -> facts.add(key, "option", option, value));
            network.subnets()
                    .forEach(
                            subnet -> facts.add(key, "subnet", subnet.block(), Objects.toString(subnet.gateway(), "")));
        }
        return facts.lines.stream().sorted().toList();
    }

    static List<String> of(JsonNode config) {
        var facts = new ComposeFacts();
        var project = text(config.path("name"));
        facts.add("project", project);
        config.path("services").forEachEntry((name, service) -> facts.service(project, name, service));
        config.path("networks").forEachEntry((name, network) -> {
            var key = "network " + name;
            facts.add(key, text(network.path("name")), text(network.path("driver")));
            facts.add(
                    key,
                    "external",
                    network.path("external").asBoolean(),
                    "internal",
                    network.path("internal").asBoolean(),
                    "v6",
                    network.path("enable_ipv6").asBoolean());
            network.path("driver_opts").forEachEntry((option, value) -> facts.add(key, "option", option, text(value)));
            network.at("/ipam/config")
                    .forEach(pool -> facts.add(key, "subnet", text(pool.path("subnet")), text(pool.path("gateway"))));
        });
        return facts.lines.stream().sorted().toList();
    }

    private void service(ComposeProject.Service service) {
        var name = service.name();
        add(name, "image", service.image());
        add(
                name,
                "mode",
                service.networkMode() == null ? "" : service.networkMode().value());
        add(name, "expose", service.expose());
        service.containerNames().forEach(container -> add(name, "container", container));
        service.labels().forEach((key, label) -> add(name, "label", key, label.value()));
        service.environment().forEach((key, value) -> add(name, "variable", key, value));
        service.ports().forEach(port -> portByPort(name, port.value()));
        service.links().forEach(link -> add(name, "link", link.service() + ":" + link.alias()));
        for (var attachment : service.networks()) {
            add(name, "on", attachment.network(), attachment.aliases());
            attachment.addresses().forEach(address -> add(name, "on", attachment.network(), "at", address.value()));
        }
    }

    private void service(String project, String name, JsonNode service) {
        add(name, "image", service.path("image").asText(project + "-" + name));
        add(name, "mode", text(service.path("network_mode")));
        add(
                name,
                "expose",
                Ports.merged(
                        texts(service.path("expose")).stream().map(Ports::parse).toList()));
        int replicas =
                service.path("scale").asInt(service.at("/deploy/replicas").asInt(1));
        for (int number = 1; number <= replicas; number++) {
            add(name, "container", service.path("container_name").asText(project + "-" + name + "-" + number));
        }
        service.path("labels").forEachEntry((key, value) -> add(name, "label", unescaped(key), text(value)));
        service.path("environment").forEachEntry((key, value) -> {
            if (!value.isNull()) {
                add(name, "variable", unescaped(key), text(value));
            }
        });
        for (var port : service.path("ports")) {
            var published = text(port.path("published")).replaceFirst("^0$", "");
            add(name, "port", text(port.path("host_ip")), published, port.path("target"), text(port.path("protocol")));
        }
        texts(service.path("links")).forEach(link -> add(name, "link", link.contains(":") ? link : link + ":" + link));
        service.path("networks").forEachEntry((network, options) -> {
            add(name, "on", network, texts(options.path("aliases")));
            Stream.of("ipv4_address", "ipv6_address")
                    .filter(options::has)
                    .forEach(key -> add(name, "on", network, "at", text(options.path(key))));
        });
    }

    /** Compose prints a range one port at a time. */
    private void portByPort(String service, Setting.Publish forward) {
        var own = forward.containerPorts().range();
        own.stream().forEach(port -> {
            var host = forward.hostPorts();
            if (host != null && own.size() > 1) {
                host = PortRange.of(host.first() + port - own.first());
            }
            var address = Objects.toString(forward.hostAddress(), "");
            add(
                    service,
                    "port",
                    address,
                    Objects.toString(host, ""),
                    port,
                    forward.containerPorts().protocol());
        });
    }

    private void add(Object... words) {
        lines.add(Stream.of(words).map(String::valueOf).collect(Collectors.joining(" | ")));
    }

    private static List<String> texts(JsonNode list) {
        return list.valueStream().map(ComposeFacts::text).toList();
    }

    private static String text(JsonNode value) {
        return unescaped(value.asText(""));
    }

    /** Compose doubles dollar signs in its output, so that the output is a valid Compose file. */
    private static String unescaped(String text) {
        return text.replace("$$", "$");
    }
}

package dev.netmoor.reconciler.cli.render;

import static java.util.Objects.requireNonNull;

import dev.netmoor.model.docker.Health;
import dev.netmoor.model.settings.Key;
import dev.netmoor.reconciler.api.ContainerView;
import dev.netmoor.reconciler.api.NetworkView;
import dev.netmoor.reconciler.api.NodeView;
import dev.netmoor.reconciler.api.ResourceView;
import dev.netmoor.reconciler.api.ServiceView;
import dev.netmoor.reconciler.api.StatusView;
import java.util.List;
import java.util.Objects;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Renders the host's containers as a table, or one container in detail. */
public final class StatusText {
    private static final int MAX_ITEMS_PER_CELL = 3;
    private static final String NONE = "-";

    private StatusText() {}

    public static List<String> lines(StatusView status, Palette palette) {
        Table head = new Table()
                .row(
                        "State:",
                        Table.cell(
                                Palette.Tone.of(status.state()),
                                status.state() + (status.ready() ? "" : " (the first pass is not done)")))
                .row("Docker:", status.docker().connected() ? status.docker().version() : "not connected")
                .row("Policy:", Objects.requireNonNullElse(status.policy(), "none"));
        Table containers =
                new Table().heading("CONTAINER", "STATE", "ADDRESSES", "PORTS", "LINKS", "DROPPED", "OTHER SETTINGS");
        status.containers()
                .forEach(container -> containers.row(
                        container.name(),
                        Table.cell(Palette.Tone.of(container.state()), container.state()),
                        few(container.addresses()),
                        few(container.ports()),
                        few(container.links().stream().map(StatusText::brief).toList()),
                        dropped(container),
                        all(container.settings().stream()
                                .map(ContainerView.SettingView::key)
                                .filter(key -> key != Key.LINKS && key != Key.PUBLISH)
                                .distinct()
                                .toList())));
        return TextBlocks.paragraphs(List.of(
                head.lines(palette),
                status.containers().isEmpty()
                        ? List.of("No running container has settings.")
                        : containers.lines(palette),
                nodes(status.nodes(), palette),
                networks(status.networks(), palette),
                services(status.services(), palette),
                FloatsText.addresses(status.floats(), palette),
                resources(status.hostResources(), palette),
                TextBlocks.problems(status.problems(), palette)));
    }

    public static List<String> lines(ContainerView container, Palette palette) {
        Table head = new Table()
                .row("Container:", container.name())
                .row(
                        "State:",
                        container.running()
                                ? Table.cell(Palette.Tone.of(container.state()), container.state())
                                : "not running")
                .row("Image:", container.image())
                .row("Networks:", all(container.networks()))
                .row("Addresses:", all(container.addresses()))
                .row("Ports:", all(container.ports()));
        if (!dropped(container).equals(NONE)) {
            head.row("Dropped:", dropped(container));
        }
        Table settings = new Table().heading("SETTING", "ITEM", "FROM");
        container.settings().forEach(setting -> settings.row(setting.key(), setting.item(), setting.place()));
        Table links = new Table().heading("LINK", "LEADS TO", "ADDRESSES");
        container
                .links()
                .forEach(link -> links.row(
                        link.alias(),
                        Objects.requireNonNullElse(link.target(), link.peer() + " (pending)"),
                        all(link.addresses())));
        return TextBlocks.paragraphs(List.of(
                head.lines(palette),
                container.settings().isEmpty() ? List.of("No settings are in force for it.") : settings.lines(palette),
                container.links().isEmpty() ? List.of() : links.lines(palette),
                resources(container.resources(), palette),
                TextBlocks.problems(container.problems(), palette)));
    }

    private static List<String> nodes(List<NodeView> nodes, Palette palette) {
        Table table = new Table().heading("NODE", "STATE", "ADDRESSES", "SUBNETS", "CONTAINERS");
        nodes.forEach(node -> table.row(
                node.name() + (node.self() ? " (this host)" : ""),
                node.alive()
                        ? Table.cell(Palette.Tone.GOOD, "alive")
                        : Table.cell(
                                Palette.Tone.BAD,
                                "silent" + (node.silentSince() == null ? "" : " since " + node.silentSince())),
                all(node.addresses()),
                few(node.subnets()),
                node.containers()));
        return nodes.isEmpty() ? List.of() : table.lines(palette);
    }

    private static List<String> networks(List<NetworkView> networks, Palette palette) {
        Table table = new Table().heading("NETWORK", "TYPE", "SUBNETS", "CONTAINERS");
        List<NetworkView> own =
                networks.stream().filter(network -> network.type() != null).toList();
        own.forEach(network -> table.row(
                network.name(),
                requireNonNull(network.type()),
                few(network.subnets()),
                network.members().size()));
        return own.isEmpty() ? List.of() : table.lines(palette);
    }

    private static List<String> services(List<ServiceView> services, Palette palette) {
        Table table = new Table().heading("SERVICE", "PROJECT", "HEALTHY", "BALANCED AT");
        for (ServiceView service : services) {
            long healthy = service.members().stream()
                    .filter(member -> member.health() == Health.HEALTHY)
                    .count();
            table.row(
                    service.name(),
                    Objects.requireNonNullElse(service.project(), NONE),
                    Table.cell(
                            healthy == service.members().size() ? Palette.Tone.GOOD : Palette.Tone.BAD,
                            healthy + " of " + service.members().size()),
                    few(service.fronts()));
        }
        return services.isEmpty() ? List.of() : table.lines(palette);
    }

    private static List<String> resources(List<ResourceView> resources, Palette palette) {
        Table table = new Table().heading("STATE", "WHERE", "RESOURCE", "CAUSE");
        for (ResourceView resource : resources) {
            table.row(
                    Table.cell(
                            resource.state() == ResourceView.Status.PRESENT ? Palette.Tone.GOOD : Palette.Tone.BAD,
                            resource.state()),
                    resource.onHost() ? "host" : "container",
                    Objects.requireNonNullElse(resource.desired(), resource.observed()),
                    Objects.requireNonNullElse(resource.cause(), NONE));
            if (resource.state() == ResourceView.Status.DIFFERENT) {
                table.row("", "", Table.cell(Palette.Tone.FAINT, "found: " + resource.observed()));
            }
        }
        return resources.isEmpty() ? List.of() : table.lines(palette);
    }

    private static String dropped(ContainerView container) {
        return all(Stream.concat(
                        Stream.ofNullable(container.drops().inbound()).map(packets -> packets + " in"),
                        Stream.ofNullable(container.drops().outbound()).map(packets -> packets + " out"))
                .toList());
    }

    private static String brief(ContainerView.LinkView link) {
        return link.target() == null ? link.alias() + " (pending)" : link.alias();
    }

    private static String few(List<?> items) {
        return items.size() <= MAX_ITEMS_PER_CELL
                ? all(items)
                : all(items.subList(0, MAX_ITEMS_PER_CELL - 1)) + " and " + (items.size() - MAX_ITEMS_PER_CELL + 1)
                        + " more";
    }

    private static String all(List<?> items) {
        return items.isEmpty() ? NONE : items.stream().map(Object::toString).collect(Collectors.joining(", "));
    }
}

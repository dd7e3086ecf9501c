package dev.netmoor.policies.resolve;

import dev.netmoor.model.docker.Container;
import dev.netmoor.model.net.Cidr;
import dev.netmoor.model.net.Direction;
import dev.netmoor.model.net.Family;
import dev.netmoor.model.problem.Problem;
import dev.netmoor.model.problem.ProblemCode;
import dev.netmoor.model.problem.ProblemSource;
import dev.netmoor.model.problem.Provenance;
import dev.netmoor.model.resource.routes.Route;
import dev.netmoor.model.settings.Key;
import dev.netmoor.model.settings.Origin;
import dev.netmoor.model.settings.Peer;
import dev.netmoor.model.settings.Setting;
import dev.netmoor.model.settings.Settings;
import dev.netmoor.model.settings.SourcedSetting;
import dev.netmoor.model.text.Text;
import dev.netmoor.policies.parse.setting.Labels;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;

/**
 * Handles labels that may have come with the image. Docker does not tell them from the user's own labels, so they count
 * wherever they restrict, and nowhere that they would grant access.
 */
final class ImageLabels {
    private ImageLabels() {}

    /** Returns the same container, as if all its labels were the user's. */
    static Container trusted(Container container) {
        Map<String, String> all = new HashMap<>(container.imageLabels());
        all.putAll(container.labels());
        return container.withLabels(all, Map.of());
    }

    /** Returns the parts of these settings that only restrict. A route to a gateway becomes an unreachable route. */
    static Settings restrictionsIn(Settings untrusted) {
        List<SourcedSetting<?>> items = new ArrayList<>();
        for (SourcedSetting<?> item : untrusted.items()) {
            Origin origin = new Origin(Origin.Source.IMAGE_LABEL, item.origin().place());
            if (item.setting().key().filters() || item.setting() instanceof Setting.DropRoute) {
                items.add(new SourcedSetting<>(item.setting(), origin));
            } else if (item.setting() instanceof Setting.RouteVia via) {
                destinationsOf(via)
                        .forEach(block -> items.add(
                                new SourcedSetting<>(new Setting.DropRoute(Route.Type.UNREACHABLE, block), origin)));
            }
        }
        for (Direction direction : Direction.values()) {
            Key key = Key.firewallFor(direction);
            if (untrusted.unreadable().contains(key)) {
                items.add(new SourcedSetting<>(
                        new Setting.AllowNone(direction),
                        new Origin(Origin.Source.IMAGE_LABEL, "label " + key.label())));
            }
            if (untrusted.unreadable().contains(Key.DENY)) {
                items.add(new SourcedSetting<>(
                        Setting.Deny.everything(direction),
                        new Origin(Origin.Source.IMAGE_LABEL, "label " + Key.DENY.label())));
            }
        }
        return new Settings(items, Set.of());
    }

    private static Stream<Cidr> destinationsOf(Setting.RouteVia via) {
        if (via.destination() != null) {
            return Stream.of(via.destination());
        }
        return Stream.of(Family.values())
                .filter(family -> !(via.gateway() instanceof Peer.Addresses gateway)
                        || gateway.block().family() == family)
                .map(Cidr::everything);
    }

    static Optional<Problem> notice(Container container) {
        return container.imageLabels().keySet().stream()
                .filter(Labels::isOurs)
                .findFirst()
                .map(label -> new Provenance(
                                container.name(),
                                "label " + Text.quoted(label),
                                ProblemSource.label(label, Origin.Source.IMAGE_LABEL))
                        .notice(
                                ProblemCode.IMAGE_LABEL_UNTRUSTED,
                                "it came with the image, or cannot be told from one that did, so it counts only where it restricts",
                                "state the setting in the policy file, or set trust-image-labels there"));
    }
}

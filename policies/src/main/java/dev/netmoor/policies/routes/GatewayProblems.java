package dev.netmoor.policies.routes;

import dev.netmoor.model.net.Direction;
import dev.netmoor.model.problem.Problem;
import dev.netmoor.model.problem.ProblemCode;
import dev.netmoor.model.problem.Provenance;
import dev.netmoor.model.settings.Peer;
import dev.netmoor.model.settings.Setting;
import dev.netmoor.model.settings.Settings;
import dev.netmoor.model.settings.SourcedSetting;
import dev.netmoor.model.text.Text;
import dev.netmoor.policies.topology.FirewallSettings;
import dev.netmoor.policies.topology.ResolvedContainer;
import dev.netmoor.policies.topology.Topology;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The problems with a gateway that the routes of the host and those of containers have in common. */
final class GatewayProblems {
    private GatewayProblems() {}

    /**
     * Returns the running containers that each gateway in these settings stands for.
     *
     * @param client null for the host
     */
    static Map<Peer, List<ResolvedContainer>> candidates(
            Settings settings, @Nullable ResolvedContainer client, Topology topology) {
        Map<Peer, List<ResolvedContainer>> candidates = new HashMap<>();
        for (SourcedSetting<Setting.RouteVia> item : settings.all(Setting.RouteVia.class)) {
            candidates.put(
                    item.setting().gateway(),
                    topology.peers().find(item.setting().gateway(), client));
        }
        return candidates;
    }

    static Optional<Problem> ifFirewalled(List<ResolvedContainer> candidates, Provenance provenance) {
        return candidates.stream()
                .findFirst()
                .filter(gateway ->
                        Stream.of(Direction.values()).anyMatch(new FirewallSettings(gateway)::limitsAddresses))
                .map(gateway -> provenance.error(
                        ProblemCode.GATEWAY_UNUSABLE,
                        gateway.name()
                                + " has a firewall, which limits it to its own addresses, so it cannot be a gateway",
                        "put the firewall on the containers behind it"));
    }

    static Problem absent(Setting.RouteVia via, Provenance provenance, String cure) {
        return provenance.pending(
                ProblemCode.GATEWAY_ABSENT,
                "the route " + Text.printable(via.toString()) + " has no gateway yet",
                cure);
    }
}

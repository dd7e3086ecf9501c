package dev.netmoor.reconciler.api;

import com.fasterxml.jackson.annotation.JsonProperty;
import dev.netmoor.model.net.Direction;
import dev.netmoor.model.net.IpAddress;
import dev.netmoor.model.problem.Problem;
import dev.netmoor.model.settings.Key;
import dev.netmoor.reconciler.loop.Report;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * One container, with its settings and their current state.
 *
 * @param networks the names of its networks, starting with the one that has its default route
 * @param resources the resources in its own namespaces, followed by those that it needs on the host
 */
public record ContainerView(
        @JsonProperty("name") String name,
        @JsonProperty("id") String id,
        @JsonProperty("image") String image,
        @JsonProperty("running") boolean running,
        @JsonProperty("state") State state,
        @JsonProperty("networks") List<String> networks,
        @JsonProperty("addresses") List<IpAddress> addresses,
        @JsonProperty("settings") List<SettingView> settings,
        @JsonProperty("links") List<LinkView> links,
        @JsonProperty("ports") List<PortView> ports,
        @JsonProperty("drops") Drops drops,
        @JsonProperty("resources") List<ResourceView> resources,
        @JsonProperty("problems") List<Problem> problems) {

    /** The packets that the container's firewall has dropped. A direction without a firewall is null. */
    public record Drops(
            @JsonProperty("inbound") @Nullable Long inbound,
            @JsonProperty("outbound") @Nullable Long outbound) {
        static Drops of(Map<Direction, Long> counted) {
            return new Drops(counted.get(Direction.INBOUND), counted.get(Direction.OUTBOUND));
        }
    }

    public record SettingView(
            @JsonProperty("key") Key key,
            @JsonProperty("item") String item,
            @JsonProperty("place") String place) {}

    /** The target is the container that the peer resolves to, or null while the link is pending. */
    public record LinkView(
            @JsonProperty("alias") String alias,
            @JsonProperty("peer") String peer,
            @JsonProperty("target") @Nullable String target,
            @JsonProperty("addresses") List<IpAddress> addresses) {}

    public static Optional<ContainerView> of(Report report, String name) {
        return new ContainerViews(report).named(name);
    }
}

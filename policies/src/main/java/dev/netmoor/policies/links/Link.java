package dev.netmoor.policies.links;

import dev.netmoor.model.desired.ResolvedLink;
import dev.netmoor.model.net.IpAddress;
import dev.netmoor.model.problem.Provenance;
import dev.netmoor.model.settings.Setting;
import dev.netmoor.model.settings.SourcedSetting;
import dev.netmoor.policies.topology.PeerPath;
import dev.netmoor.policies.topology.ResolvedContainer;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/**
 * One name that a link gives its client, and the containers that the name leads to.
 *
 * @param alias the link's alias, or the alias followed by the number of one member of a service
 * @param targets empty while no peer can be reached; several for the name of a service
 * @param madeByDocker true for a plain {@code --link}, for which netmoor supplies only the variables
 */
public record Link(
        ResolvedContainer client,
        SourcedSetting<Setting.Link> item,
        String alias,
        List<Target> targets,
        boolean madeByDocker) {

    /** A peer with the paths to it, of which there is at least one. */
    public record Target(ResolvedContainer container, List<PeerPath> paths) {
        static Optional<Target> between(ResolvedContainer client, ResolvedContainer peer) {
            return Optional.of(new Target(peer, PeerPath.between(client, peer)))
                    .filter(target -> !target.paths.isEmpty());
        }

        public List<IpAddress> addresses() {
            return paths.stream().map(PeerPath::address).toList();
        }
    }

    Provenance provenance() {
        return client.provenance(item);
    }

    /** A link opens the exposed ports of each of its targets. */
    Stream<Opening> openings() {
        return targets.stream()
                .filter(target -> !madeByDocker)
                .flatMap(target -> target.paths().stream()
                        .flatMap(path -> Opening.along(
                                path,
                                target.container(),
                                target.container().docker().exposed(),
                                provenance())
                                .stream()));
    }

    ResolvedLink summary() {
        return new ResolvedLink(
                client.name(),
                alias,
                item.setting().peer().toString(),
                targets.isEmpty() ? null : targets.get(0).container().name(),
                targets.stream().flatMap(target -> target.addresses().stream()).toList());
    }
}

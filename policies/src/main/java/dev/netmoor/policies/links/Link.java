package dev.netmoor.policies.links;

import dev.netmoor.model.desired.ResolvedLink;
import dev.netmoor.model.net.IpAddress;
import dev.netmoor.model.problem.Provenance;
import dev.netmoor.model.settings.Setting;
import dev.netmoor.model.settings.SourcedSetting;
import dev.netmoor.policies.topology.PeerPath;
import dev.netmoor.policies.topology.ResolvedContainer;
import dev.netmoor.policies.topology.Topology;
import java.util.List;
import java.util.Optional;

/**
 * One name that a member's link gives it, and where that leads.
 *
 * @param alias the link's own, or that and a member's number
 * @param targets empty while there is no peer to reach; several for a service's own name
 * @param madeByDocker true for a plain {@code --link}, of which netmoor supplies only the variables
 */
public record Link(
        ResolvedContainer asker,
        SourcedSetting<Setting.Link> stated,
        String alias,
        List<Target> targets,
        boolean madeByDocker) {
    /** A peer, and the ways to it, of which there is at least one. */
    public record Target(ResolvedContainer member, List<PeerPath> ways) {
        static Optional<Target> between(ResolvedContainer asker, ResolvedContainer peer, Topology topology) {
            return Optional.of(new Target(peer, PeerPath.between(asker, peer, topology)))
                    .filter(target -> !target.ways.isEmpty());
        }

        public List<IpAddress> addresses() {
            return ways.stream().map(PeerPath::address).toList();
        }
    }

    Provenance cause() {
        return asker.cause(stated);
    }

    public ResolvedLink resolved() {
        return new ResolvedLink(
                asker.name(),
                alias,
                stated.setting().peer().toString(),
                targets.isEmpty() ? null : targets.get(0).member().name(),
                targets.stream().flatMap(target -> target.addresses().stream()).toList());
    }
}

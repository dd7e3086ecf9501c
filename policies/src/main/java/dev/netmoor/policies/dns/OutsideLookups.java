package dev.netmoor.policies.dns;

import dev.netmoor.model.settings.Peer;
import java.util.List;

/**
 * From where the daemon forwards one container's queries for outside names.
 *
 * @param names the {@code dns:} peers of its {@code egress}
 * @param forNames the source for the names that those match
 */
public record OutsideLookups(List<Peer.DnsName> names, Source forNames, Source forOthers) {
    public static final OutsideLookups UNRESTRICTED = new OutsideLookups(List.of(), Source.CONTAINER, Source.CONTAINER);
    public static final OutsideLookups NONE = new OutsideLookups(List.of(), Source.NOWHERE, Source.NOWHERE);

    public enum Source {
        /** The query is not forwarded. */
        NOWHERE,
        /** The query leaves from the container's namespace, so its routes and its firewall apply. */
        CONTAINER,
        /** The query leaves from the host, where the container can neither choose the server nor forge the answer. */
        HOST
    }

    public boolean allowsByName(String name) {
        return names.stream().anyMatch(pattern -> pattern.matches(name));
    }

    public Source sourceFor(String name) {
        return allowsByName(name) ? forNames : forOthers;
    }

    boolean forwardsAny() {
        return !names.isEmpty() || forOthers != Source.NOWHERE;
    }
}

package dev.netmoor.policies.firewall;

import dev.netmoor.model.problem.Problem;
import dev.netmoor.model.problem.ProblemCode;
import dev.netmoor.model.problem.Provenance;
import dev.netmoor.model.resource.firewall.AddressList;
import dev.netmoor.model.settings.Peer;
import dev.netmoor.model.settings.Setting;
import dev.netmoor.model.text.Text;
import dev.netmoor.policies.topology.Peers;
import java.util.Optional;

/** Reports a firewall item whose peer stands for nothing. */
final class PeerProblems {
    private PeerProblems() {}

    /** An absent container is only a notice, because a server must not wait for its clients. */
    static Optional<Problem> of(Setting.FirewallItem item, ResolvedPeer resolved, Provenance provenance) {
        Peer peer = item.peer();
        boolean denies = item instanceof Setting.Deny;
        String noEffect = ", so " + Text.quoted(item.toString()) + (denies ? " denies nothing" : " allows nothing");
        if (peer instanceof Peer.AddressList named && !named.isBuiltIn()) {
            AddressList list = resolved.list();
            if (list == null) {
                return Optional.of(provenance.error(
                        ProblemCode.LIST_ABSENT,
                        "the policy file has no list " + named.name()
                                + (denies
                                        ? ", so " + Text.quoted(item.toString()) + " applies to every peer"
                                        : noEffect),
                        "add it under lists, or correct the name"));
            }
            return list.blocks().size() > 0
                    ? Optional.empty()
                    : Optional.of(provenance.notice(
                            ProblemCode.LIST_EMPTY,
                            "the list " + list.name() + " is empty" + noEffect,
                            "check its source"));
        }
        if (peer instanceof Peer.OnNetwork named && resolved.network() == null) {
            return Optional.of(provenance.notice(
                    ProblemCode.PEER_ABSENT,
                    "there is no network " + named.name() + noEffect,
                    "create it, or correct the name"));
        }
        return (peer instanceof Peer.Named || peer instanceof Peer.Labelled)
                        && resolved.containers().isEmpty()
                ? Optional.of(provenance.notice(
                        ProblemCode.PEER_ABSENT, Peers.absent(peer) + noEffect, "start it, or correct the name"))
                : Optional.empty();
    }
}

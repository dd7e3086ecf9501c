package dev.netmoor.store.etcd;

import io.etcd.jetcd.cluster.Member;
import java.util.List;

/**
 * A member of etcd.
 *
 * @param name empty until the member has first started
 */
public record EtcdMember(long id, String name, String peerUrl, boolean isLearner) {
    static List<EtcdMember> allIn(List<Member> members) {
        return members.stream()
                .map(member -> new EtcdMember(
                        member.getId(),
                        member.getName(),
                        member.getPeerURIs().get(0).toString(),
                        member.isLearner()))
                .toList();
    }
}

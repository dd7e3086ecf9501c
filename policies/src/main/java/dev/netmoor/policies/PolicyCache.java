package dev.netmoor.policies;

import dev.netmoor.model.collect.Memo;
import dev.netmoor.policies.cluster.RemoteNodePolicy;
import dev.netmoor.policies.ports.ContainerPorts;
import dev.netmoor.policies.resolve.SettingSources;

/** What the policies worked out for each container and each other host, for as long as its inputs stay the same. */
public record PolicyCache(
        Memo<SettingSources.Reading> members, Memo<ContainerPorts> publishers, Memo<RemoteNodePolicy> farHosts) {

    public static PolicyCache blank() {
        return new PolicyCache(new Memo<>(), new Memo<>(), new Memo<>());
    }
}

package dev.netmoor.reconciler.loop;

import dev.netmoor.actuators.wireguard.Keyring;
import dev.netmoor.model.cluster.ClusterRecord;
import dev.netmoor.model.cluster.ClusterState;
import dev.netmoor.model.docker.ClusterSpan;
import dev.netmoor.model.docker.DockerState;
import dev.netmoor.model.docker.Network;
import dev.netmoor.model.settings.PolicyFile;
import dev.netmoor.model.text.BadInputException;
import dev.netmoor.store.Store;
import java.util.stream.Stream;

/** Creates and rotates this host's WireGuard key. The private key stays in the store. */
final class WireGuardKeys {
    private final Keyring keyring;

    WireGuardKeys(Store store) {
        this.keyring = new Keyring(store);
    }

    /** Returns the public key, and creates the key first if a network needs it. Returns "" if there is no key. */
    String publicKeyFor(PolicyFile policy, DockerState docker, ClusterState cluster) {
        if (keyring.publicKey().isEmpty() && (hasOwnNetworkFor(policy, docker) || isOfferedOne(cluster))) {
            keyring.renew();
        }
        return keyring.publicKey();
    }

    private static boolean hasOwnNetworkFor(PolicyFile policy, DockerState docker) {
        return Stream.concat(
                        policy.networks().stream().map(PolicyFile.DeclaredNetwork::network), docker.networks().stream())
                .map(Network::span)
                .anyMatch(span -> span != null && span.encapsulation() == ClusterSpan.Encapsulation.WIREGUARD);
    }

    private static boolean isOfferedOne(ClusterState cluster) {
        return cluster.all(ClusterRecord.SharedNetwork.class).stream()
                .anyMatch(shared -> ClusterSpan.Encapsulation.WIREGUARD
                        .toString()
                        .equals(shared.options().get("across")));
    }

    /** Returns the new public key. Throws {@link BadInputException} if the other hosts could not learn it. */
    String rotate(ClusterState cluster) {
        if (keyring.publicKey().isEmpty()) {
            throw new BadInputException(
                    "this host has no WireGuard key", "netmoor creates one when a network first uses wireguard");
        }
        if (!cluster.current()) {
            throw new BadInputException(
                    "etcd does not answer, so the other hosts would not learn a new key",
                    "try again when etcd is reachable");
        }
        keyring.renew();
        return keyring.publicKey();
    }
}

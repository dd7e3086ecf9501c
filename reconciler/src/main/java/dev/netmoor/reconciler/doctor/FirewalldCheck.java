package dev.netmoor.reconciler.doctor;

import dev.netmoor.model.docker.Network;
import dev.netmoor.model.problem.ErrorDetail;
import dev.netmoor.policies.networks.FirewalldPolicy;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/** firewalld forwards the packets of a netmoor network only if each of its devices is in a zone that accepts them. */
final class FirewalldCheck extends Check {
    FirewalldCheck() {
        super("firewalld");
    }

    @Override
    Stream<Finding> faults(Facts facts) {
        Firewalld firewalld = facts.firewalld().get();
        return firewalld.running()
                ? faults(firewalld, facts.docker().get().dockerState().networks())
                : Stream.empty();
    }

    Stream<Finding> faults(Firewalld firewalld, List<Network> networks) {
        ErrorDetail obstacle = firewalld.obstacle();
        if (obstacle != null) {
            return Stream.of(warning(obstacle.cause(), obstacle.cure()));
        }
        return networks.stream()
                .flatMap(network -> FirewalldPolicy.devicesOf(network).stream()
                        .flatMap(device -> faults(firewalld, network, device)));
    }

    private Stream<Finding> faults(Firewalld firewalld, Network network, String device) {
        String subject = "the device " + device + " of the network " + network.name();
        Optional<Firewalld.Member> member = firewalld.memberFor(device);
        if (member.isEmpty()) {
            return Stream.of(warning(
                    "firewalld has no zone for " + subject + ", so it does not forward that device's packets",
                    "start the daemon, which adds the device to a zone; if it runs, see netmoor status"));
        }
        String zone = member.get().binding().zone();
        String removal = " --zone " + zone + " --remove-interface "
                + member.get().binding().device();
        return when(
                !member.get().forwarded(),
                warning(
                        subject + " is in firewalld's zone " + zone
                                + ", so its containers reach only what that zone and its policies allow",
                        "if that is not intended, run firewall-cmd" + removal
                                + ", and again with --permanent; netmoor then chooses the zone"));
    }

    @Override
    String okMessage(Facts facts) {
        return facts.firewalld().get().running()
                ? "firewalld has a zone for each netmoor network"
                : "firewalld does not run, or does not use nftables";
    }
}

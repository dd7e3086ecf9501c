package dev.netmoor.reconciler.doctor;

import dev.netmoor.model.docker.Network;
import dev.netmoor.model.host.FirewalldFacts;
import dev.netmoor.model.problem.ErrorDetail;
import dev.netmoor.model.resource.networks.ZoneBinding;
import dev.netmoor.policies.networks.FirewalldPolicy;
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
        if (!firewalld.running()) {
            return Stream.empty();
        }
        return facts.docker().get().dockerState().networks().stream()
                .flatMap(network -> FirewalldPolicy.devicesOf(network).stream()
                        .flatMap(device -> faults(firewalld, network, device)));
    }

    private Stream<Finding> faults(Firewalld firewalld, Network network, String device) {
        ErrorDetail obstacle = firewalld.obstacle();
        if (obstacle != null) {
            return Stream.of(warning(obstacle.cause(), obstacle.cure()));
        }
        String subject = "the device " + device + " of the network " + network.name();
        Optional<Firewalld.Member> member = firewalld.memberFor(device);
        if (member.isEmpty()) {
            return Stream.of(warning(
                    "firewalld has no zone for " + subject + ", so it rejects the containers' connections",
                    "start the daemon, which adds the device to a zone; if it runs, see netmoor status"));
        }
        ZoneBinding binding = member.get().binding();
        return when(
                !member.get().forwarded(),
                warning(
                        subject + " is in firewalld's zone " + binding.zone()
                                + ", so its containers reach only what that zone and its policies allow",
                        "if that is not intended, " + cureFor(binding)));
    }

    private static String cureFor(ZoneBinding binding) {
        String zone = binding.zone();
        return zone.equals(FirewalldFacts.DOCKER_ZONE) || zone.equals(FirewalldFacts.TRUSTED_ZONE)
                ? "run firewall-cmd --permanent --zone " + zone + " --set-target ACCEPT && firewall-cmd --reload"
                : "run firewall-cmd --zone " + zone + " --remove-interface " + binding.device()
                        + ", and again with --permanent; netmoor then chooses the zone";
    }

    @Override
    String okMessage(Facts facts) {
        return facts.firewalld().get().running()
                ? "firewalld has a zone for each netmoor network"
                : "firewalld does not run, or uses iptables-legacy";
    }
}

package dev.netmoor.reconciler.doctor;

import dev.netmoor.model.docker.Network;
import dev.netmoor.model.resource.networks.VethId;
import java.util.Objects;
import java.util.stream.Stream;

/**
 * firewalld forwards nothing from a device without a zone. Docker adds its own bridges to a zone, but not netmoor's.
 */
final class FirewalldCheck extends Check {
    /** This pattern matches the host ends of all veths, which a routed network uses in place of a bridge. */
    private static final String VETHS = new VethId("+").hostEnd();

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
                .filter(network -> network.isNetmoorNetwork()
                        && network.isRoutedByHost()
                        && !firewalld.hasZoneFor(deviceOf(network)))
                .map(network -> warning(
                        "firewalld has no zone for the network " + network.name()
                                + ", so its containers reach neither each other nor the outside",
                        "run firewall-cmd --permanent --zone docker --add-interface " + deviceOf(network)
                                + " && firewall-cmd --reload"));
    }

    private static String deviceOf(Network network) {
        return Objects.requireNonNullElse(network.bridge(), VETHS);
    }

    @Override
    String okMessage(Facts facts) {
        return facts.firewalld().get().running()
                ? "firewalld has a zone for each netmoor network"
                : "firewalld does not run";
    }
}

package dev.netmoor.reconciler.doctor;

import dev.netmoor.model.docker.Network;
import dev.netmoor.model.resource.networks.VethId;
import java.util.Objects;
import java.util.stream.Stream;

/** firewalld forwards nothing from a device that has no zone. Docker gives its own bridges one, but not netmoor's. */
final class FirewalldCheck extends Check {
    /** The host's ends of all veths, which on a routed network stand in for a bridge. */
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
                ? "firewalld has a zone for each network of netmoor's"
                : "firewalld does not run";
    }
}

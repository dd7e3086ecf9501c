package dev.netmoor.reconciler.doctor;

import dev.netmoor.model.net.Family;
import java.util.stream.Stream;

final class ForwardingCheck extends Check {
    ForwardingCheck() {
        super("forwarding");
    }

    @Override
    Stream<Finding> faults(Facts facts) {
        boolean hasIpv6 = facts.docker().ifKnown().stream()
                .flatMap(docker -> docker.bridged().stream())
                .filter(network -> !network.internal())
                .flatMap(network -> network.subnets().stream())
                .anyMatch(subnet -> subnet.block().family() == Family.IPV6);
        return Stream.concat(
                when(!facts.isOn(Facts.FORWARDING), off(Family.IPV4, Facts.FORWARDING)),
                when(hasIpv6 && !facts.isOn(Facts.FORWARDING6), off(Family.IPV6, Facts.FORWARDING6)));
    }

    private Finding off(Family family, String sysctl) {
        return error(
                family + " forwarding is off, so no traffic passes between containers and other hosts",
                "run sysctl -w " + sysctl + "=1, and keep that in /etc/sysctl.d");
    }

    @Override
    String okMessage(Facts facts) {
        return "the host forwards packets";
    }
}

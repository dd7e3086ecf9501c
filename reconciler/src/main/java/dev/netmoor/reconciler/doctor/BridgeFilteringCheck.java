package dev.netmoor.reconciler.doctor;

import java.util.stream.Stream;

/** Without br_netfilter, traffic within one bridge bypasses Docker's rules. */
final class BridgeFilteringCheck extends Check {
    BridgeFilteringCheck() {
        super("br-netfilter");
    }

    @Override
    Stream<Finding> faults(Facts facts) {
        if (facts.isOn(Facts.BRIDGE_FILTERING)) {
            return Stream.empty();
        }
        String cure = (facts.sysctls().containsKey(Facts.BRIDGE_FILTERING) ? "run " : "run modprobe br_netfilter and ")
                + "sysctl -w " + Facts.BRIDGE_FILTERING + "=1";
        return facts.docker().get().bridged().stream()
                .filter(network -> !network.icc())
                .map(network -> error(
                        "br_netfilter is off, so the containers on " + network.name()
                                + " reach each other though icc is false",
                        cure));
    }

    @Override
    String okMessage(Facts facts) {
        return facts.isOn(Facts.BRIDGE_FILTERING)
                ? "br_netfilter is on"
                : "br_netfilter is off, and no network turns icc off";
    }
}

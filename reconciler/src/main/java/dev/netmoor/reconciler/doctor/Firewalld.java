package dev.netmoor.reconciler.doctor;

import dev.netmoor.actuators.error.ActuatorException;
import dev.netmoor.actuators.firewalld.FirewalldHost;
import dev.netmoor.actuators.firewalld.ZoneInspection;
import dev.netmoor.actuators.kernel.HostInspector;
import dev.netmoor.model.problem.ErrorDetail;
import dev.netmoor.model.resource.networks.ZoneBinding;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * The state of firewalld on this host.
 *
 * @param running whether it has rules in nftables
 * @param obstacle why its zones could not be read, or null if they could
 */
record Firewalld(
        boolean running, List<Member> members, @Nullable ErrorDetail obstacle) {
    /** @param forwarded whether firewalld forwards the device's packets to any destination */
    record Member(ZoneBinding binding, boolean forwarded) {}

    Firewalld(boolean running, List<Member> members) {
        this(running, members, null);
    }

    static Firewalld read() {
        if (!HostInspector.hasFirewalldRules()) {
            return new Firewalld(false, List.of());
        }
        try {
            ZoneInspection zones = ZoneInspection.read(FirewalldHost.busAddress());
            return new Firewalld(
                    true,
                    zones.bindings().stream()
                            .map(binding ->
                                    new Member(binding, zones.forwarding().contains(binding.zone())))
                            .toList());
        } catch (ActuatorException failure) {
            return new Firewalld(true, List.of(), failure.detail());
        }
    }

    /** If several bindings cover the device, firewalld uses the one whose zone sorts first. */
    Optional<Member> memberFor(String device) {
        return members.stream()
                .filter(member -> member.binding().covers(device))
                .min(Comparator.comparing(member -> member.binding().zone()));
    }
}

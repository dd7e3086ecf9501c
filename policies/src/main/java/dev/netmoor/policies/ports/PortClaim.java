package dev.netmoor.policies.ports;

import com.google.common.collect.Table;
import dev.netmoor.model.inventory.Lease;
import dev.netmoor.model.net.Binding;
import dev.netmoor.model.net.Family;
import dev.netmoor.model.net.IpAddress;
import dev.netmoor.model.net.PortRange;
import dev.netmoor.model.net.Ports;
import dev.netmoor.model.problem.Provenance;
import dev.netmoor.model.settings.Balancer;
import dev.netmoor.model.settings.Key;
import dev.netmoor.model.settings.Setting;
import dev.netmoor.model.settings.SourcedSetting;
import dev.netmoor.policies.topology.ResolvedContainer;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * One {@code publish} item of a container or a service.
 *
 * @param families those in which it has something to forward to
 */
public record PortClaim(Claimant claimant, SourcedSetting<Setting.Publish> stated, List<Family> families) {
    /**
     * Who asks.
     *
     * @param container null for a service
     * @param run tells this holder from earlier and later ones of that name
     */
    public record Claimant(String name, @Nullable String container, String run, Instant since) {
        static Claimant of(ResolvedContainer member) {
            return new Claimant(
                    member.name(),
                    member.name(),
                    member.run(),
                    member.container().startedAt());
        }

        /** No container's name has a space. */
        public static Claimant of(Balancer service) {
            String name = "service " + service.service();
            return new Claimant(name, null, name, Instant.MAX);
        }
    }

    /** The host's ports that a claim is given. */
    public record Grant(PortClaim claim, PortRange ports) {
        Ports hostPorts() {
            return new Ports(claim.publish().containerPorts().protocol(), ports);
        }

        Lease lease() {
            return new Lease(
                    claim.claimant().name(),
                    Key.PUBLISH,
                    claim.publish().toString(),
                    ports,
                    claim.claimant().run());
        }
    }

    public Setting.Publish publish() {
        return stated.setting();
    }

    /** Null if it leaves a choice. */
    @Nullable
    PortRange namedPorts() {
        PortRange ports = publish().hostPorts();
        return ports != null
                        && ports.size() == publish().containerPorts().range().size()
                ? ports
                : null;
    }

    @Nullable
    Lease leaseIn(Table<String, String, Lease> byNameAndItem) {
        return byNameAndItem.get(claimant.name(), publish().toString());
    }

    Provenance cause() {
        return Provenance.ofSetting(claimant.container(), stated);
    }

    boolean isOnAllAddresses() {
        IpAddress address = publish().hostAddress();
        return address == null || address.isAny();
    }

    IpAddress hostAddress(Family family) {
        return Objects.requireNonNullElse(publish().hostAddress(), IpAddress.any(family));
    }

    public List<Binding> bindings(PortRange hostPorts) {
        Ports ports = new Ports(publish().containerPorts().protocol(), hostPorts);
        List<Binding> bindings = new ArrayList<>(families.size());
        families.forEach(family -> bindings.add(new Binding(hostAddress(family), ports)));
        return bindings;
    }
}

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
 * @param families the IP families in which the claimant has an address to forward to
 */
public record PortClaim(Claimant claimant, SourcedSetting<Setting.Publish> item, List<Family> families) {

    /**
     * The container or service that asks for the ports.
     *
     * @param container null for a service
     * @param runId tells this claimant from earlier and later ones of the same name
     */
    public record Claimant(String name, @Nullable String container, String runId, Instant since) {
        static Claimant of(ResolvedContainer container) {
            return new Claimant(
                    container.name(),
                    container.name(),
                    container.runId(),
                    container.docker().startedAt());
        }

        /** The name has a space, so it cannot be that of a container. */
        public static Claimant of(Balancer service) {
            String name = "service " + service.service();
            return new Claimant(name, null, name, Instant.MAX);
        }
    }

    public Setting.Publish publish() {
        return item.setting();
    }

    /** Returns null if the item leaves the choice of the host's ports to netmoor. */
    @Nullable
    PortRange fixedPorts() {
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

    Provenance provenance() {
        return Provenance.ofSetting(claimant.container(), item);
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

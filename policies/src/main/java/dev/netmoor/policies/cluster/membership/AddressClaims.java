package dev.netmoor.policies.cluster.membership;

import com.google.common.base.Strings;
import dev.netmoor.model.cluster.ClusterRecord;
import dev.netmoor.model.docker.DriverState;
import dev.netmoor.model.docker.Endpoint;
import dev.netmoor.model.docker.Network;
import dev.netmoor.model.inventory.Inventory;
import dev.netmoor.model.inventory.Lease;
import dev.netmoor.model.net.Cidr;
import dev.netmoor.model.net.IpAddress;
import dev.netmoor.model.problem.Problem;
import dev.netmoor.model.problem.ProblemCode;
import dev.netmoor.model.problem.Provenance;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Computes this host's claims on addresses that can move between hosts. The inventory must include netmoor's endpoints. */
public record AddressClaims(Membership membership, Inventory inventory) {
    /** Claims the addresses that are in use here or about to be, and those that are kept for a container that had them. */
    public List<ClusterRecord> of(List<Lease> attachments, Consumer<Problem> problems) {
        Map<IpAddress, String> users = users(attachments);
        Set<IpAddress> addresses = new TreeSet<>(users.keySet());
        inventory.driverState().stickyAddresses().forEach(sticky -> addresses.add(sticky.address()));
        List<ClusterRecord> addressClaims = new ArrayList<>();
        for (Network network : inventory.docker().networks()) {
            if (network.letsAddressesMove() && membership.ownsBlocksOf(network)) {
                addresses.stream()
                        .filter(address -> network.subnetOf(address).isPresent())
                        .forEach(address -> claim(network, address, users.get(address), problems)
                                .ifPresent(addressClaims::add));
            }
        }
        return addressClaims;
    }

    /** Maps each address to its container's name, which is empty while the container is not identified. */
    private Map<IpAddress, String> users(List<Lease> attachments) {
        DriverState driverState = inventory.driverState();
        Map<IpAddress, String> users = new HashMap<>();
        driverState.pendingAllocations().stream()
                .map(DriverState.PendingAllocation::block)
                .filter(Cidr::isOneAddress)
                .forEach(claim -> users.put(claim.network(), ""));
        driverState.endpoints().stream()
                .map(DriverState.DriverEndpoint::endpoint)
                .filter(endpoint -> endpoint.stage() != Endpoint.Stage.GONE)
                .forEach(endpoint -> endpoint.addresses().forEach(address -> users.put(address, "")));
        attachments.forEach(lease -> users.put(IpAddress.parse(lease.item()), lease.container()));
        inventory.docker().byAddress().forEach((address, container) -> users.put(address, container.name()));
        return users;
    }

    private Optional<ClusterRecord> claim(
            Network network, IpAddress address, @Nullable String user, Consumer<Problem> problems) {
        ClusterRecord.AddressClaim present = membership.addressClaim(address).orElse(null);
        boolean ours = present != null && present.node().equals(membership.name());
        if (present != null && !ours && present.active()) {
            if (user != null && !user.isEmpty()) {
                problems.accept(Provenance.ofNetwork(user, network)
                        .error(
                                ProblemCode.CLAIM_LOST,
                                address + " is in use on " + present.node() + " too, and the others send there",
                                "restart it, and it gets another"));
            }
            return Optional.empty();
        }
        String name = Strings.isNullOrEmpty(user) && present != null ? present.container() : Strings.nullToEmpty(user);
        return ours || user != null
                ? Optional.of(new ClusterRecord.AddressClaim(
                        address, network.name(), membership.name(), name, user != null, false))
                : Optional.empty();
    }
}

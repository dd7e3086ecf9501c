package dev.netmoor.policies.cluster;

import com.google.common.base.Strings;
import dev.netmoor.model.Problem;
import dev.netmoor.model.ProblemCode;
import dev.netmoor.model.cluster.Fact;
import dev.netmoor.model.inventory.Endpoint;
import dev.netmoor.model.inventory.Inventory;
import dev.netmoor.model.inventory.Lease;
import dev.netmoor.model.inventory.Network;
import dev.netmoor.model.inventory.Registry;
import dev.netmoor.model.net.Cidr;
import dev.netmoor.model.net.IpAddress;
import dev.netmoor.model.plan.Cause;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** What this host says of the addresses that can move. The inventory's engine has netmoor's own endpoints in it. */
public record Holdings(Membership member, Inventory inventory) {
    /** Those that are in use here or about to be, and those that wait for a name that had them here. */
    public List<Fact> of(List<Lease> attachments, Consumer<Problem> problems) {
        Map<IpAddress, String> users = users(attachments);
        Set<IpAddress> addresses = new TreeSet<>(users.keySet());
        inventory.registry().habits().forEach(habit -> addresses.add(habit.address()));
        List<Fact> holdings = new ArrayList<>();
        for (Network network : inventory.engine().networks()) {
            if (network.letsAddressesMove() && member.holdsItsBlocks(network)) {
                addresses.stream()
                        .filter(address -> network.subnetOf(address).isPresent())
                        .forEach(address -> holding(network, address, users.get(address), problems)
                                .ifPresent(holdings::add));
            }
        }
        return holdings;
    }

    /** The name is empty while it is not known whose the address will be. */
    private Map<IpAddress, String> users(List<Lease> attachments) {
        Registry registry = inventory.registry();
        Map<IpAddress, String> users = new HashMap<>();
        registry.claims().stream()
                .map(Registry.Claim::block)
                .filter(Cidr::isOneAddress)
                .forEach(claim -> users.put(claim.network(), ""));
        registry.arrivals().stream()
                .map(Registry.Arrival::endpoint)
                .filter(endpoint -> endpoint.stage() != Endpoint.Stage.GONE)
                .forEach(endpoint -> endpoint.addresses().forEach(address -> users.put(address, "")));
        attachments.forEach(lease -> users.put(IpAddress.parse(lease.item()), lease.container()));
        inventory.engine().byAddress().forEach((address, container) -> users.put(address, container.name()));
        return users;
    }

    private Optional<Fact> holding(
            Network network, IpAddress address, @Nullable String user, Consumer<Problem> problems) {
        Fact.Holding present = member.holdingOf(address).orElse(null);
        boolean ours = present != null && present.node().equals(member.name());
        if (present != null && !ours && present.active()) {
            if (user != null && !user.isEmpty()) {
                problems.accept(Cause.ofNetwork(user, network)
                        .error(
                                ProblemCode.CLAIM_LOST,
                                address + " is in use on " + present.node() + " too, and the others send there",
                                "restart it, and it gets another"));
            }
            return Optional.empty();
        }
        String name = Strings.isNullOrEmpty(user) && present != null ? present.container() : Strings.nullToEmpty(user);
        return ours || user != null
                ? Optional.of(new Fact.Holding(address, network.name(), member.name(), name, user != null, false))
                : Optional.empty();
    }
}

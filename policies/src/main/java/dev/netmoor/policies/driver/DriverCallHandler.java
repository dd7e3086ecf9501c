package dev.netmoor.policies.driver;

import static java.util.Objects.requireNonNull;

import dev.netmoor.model.docker.Container;
import dev.netmoor.model.docker.DockerState;
import dev.netmoor.model.docker.DriverConfig;
import dev.netmoor.model.docker.DriverState;
import dev.netmoor.model.docker.Endpoint;
import dev.netmoor.model.docker.Network;
import dev.netmoor.model.inventory.Inventory;
import dev.netmoor.model.net.Cidr;
import dev.netmoor.model.net.Family;
import dev.netmoor.model.net.IpAddress;
import dev.netmoor.model.resource.networks.Address;
import dev.netmoor.model.resource.routes.Route;
import dev.netmoor.model.settings.Key;
import dev.netmoor.model.text.BadInputException;
import dev.netmoor.policies.Policies;
import dev.netmoor.policies.ipam.IpAllocator;
import dev.netmoor.policies.ipam.Macs;
import dev.netmoor.policies.ipam.Subnets;
import dev.netmoor.policies.parse.setting.NetworkOptions;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * Answers one call of dockerd's by noting it in the {@link DriverState}. Each method throws {@link BadInputException} to
 * refuse, and those that take something back never do.
 */
public final class DriverCallHandler {
    private final Inventory inventory;
    private final DockerState engine;
    private final Instant now;
    private DriverState registry;

    public DriverCallHandler(Inventory inventory, Instant now) {
        this(inventory, Policies.dockerStateOf(inventory), now);
    }

    /** @param engine as the policies give it for that inventory */
    public DriverCallHandler(Inventory inventory, DockerState engine, Instant now) {
        this.inventory = inventory;
        this.engine = engine;
        this.now = now;
        this.registry = inventory.driverState();
    }

    /** To be stored before the answer is given. */
    public DriverState registry() {
        return registry;
    }

    public Cidr claimSubnet(Family family, @Nullable Cidr stated) {
        Cidr block = stated == null ? new Subnets(engine, inventory).firstFree(family) : stated;
        engine.networks().stream()
                .filter(network -> !network.id().startsWith(Network.UNREGISTERED)
                        && network.reach().stream().anyMatch(block::overlaps))
                .findFirst()
                .ifPresent(rival -> {
                    throw new BadInputException(
                            "the subnet " + block + " overlaps the network " + rival.name(),
                            "choose another, or leave the choice to netmoor");
                });
        registry = registry.with(new DriverState.PendingAllocation(block, now));
        return block;
    }

    /**
     * Returns it with its prefix length. A remote IPAM cannot tell Docker to try the network's next subnet, so the
     * address may be from that.
     */
    public Address claimAddress(
            Cidr subnet, List<Cidr> ranges, @Nullable IpAddress stated, @Nullable String container) {
        Optional<Network> owner = engine.networks().stream()
                .filter(network ->
                        network.blocks().contains(subnet) && !network.id().startsWith(Network.UNREGISTERED))
                .findFirst();
        if (owner.isEmpty() && stated != null) {
            return new Address("", stated, subnet.length()); // An auxiliary address of a network that is being made.
        }
        Network network = owner.orElseThrow(() -> new BadInputException(
                "netmoor knows no network with the subnet " + subnet, "try again once netmoor status shows it"));
        DriverConfig fabric = network.driverConfig();
        if (fabric == null) {
            throw new BadInputException(
                    "netmoor gives addresses only to its own networks", "create the network with --driver netmoor");
        }
        Network narrowed = network.with(fabric.addressedBy(true, ranges, List.of()));
        IpAllocator book = new IpAllocator(engine, inventory);
        IpAddress address =
                stated == null ? book.choose(narrowed, subnet.family(), container) : book.take(narrowed, stated, "");
        registry = registry.with(new DriverState.PendingAllocation(Cidr.of(address), now));
        return new Address("", address, narrowed.prefixLengthOf(address));
    }

    /** Whether an address that was claimed can be given out: no other host can be using it. */
    public boolean isSafe(IpAddress address) {
        IpAllocator book = new IpAllocator(engine, inventory);
        return engine.networks().stream()
                .filter(network -> network.subnetOf(address).isPresent())
                .allMatch(network -> book.isSafe(network, address));
    }

    public void release(Cidr block) {
        registry = registry.withoutClaimsOn(List.of(block));
    }

    public void createNetwork(Network network) {
        NetworkOptions.check(network);
        new Subnets(engine, inventory).rivalOf(network).ifPresent(rival -> {
            throw new BadInputException(rival, "choose another subnet");
        });
        registry = registry.with(new DriverState.DriverNetwork(network, false, now))
                .withoutClaimsOn(network.blocks());
    }

    public void deleteNetwork(String id) {
        engine.networks().stream()
                .filter(network -> network.id().equals(id))
                .forEach(network -> registry = registry.with(new DriverState.DriverNetwork(network, true, now)));
    }

    /** Returns it with its MAC. */
    public Endpoint createEndpoint(Endpoint asked) {
        Network network = engine.networks().stream()
                .filter(known -> known.id().equals(asked.networkId()) && known.isNetmoorNetwork())
                .findFirst()
                .orElseThrow(() -> new BadInputException(
                        "netmoor does not know that network",
                        "try again once netmoor status shows it, or create it anew"));
        DriverState others = registry.withoutClaimsOn(
                asked.addresses().stream().map(Cidr::of).toList());
        // Docker repeats a call that got no answer.
        if (registry.endpoint(asked.id()).isEmpty()
                && requireNonNull(network.driverConfig()).ownAddresses()) {
            IpAllocator book = new IpAllocator(engine, inventory.with(others));
            asked.addresses().forEach(address -> book.take(network, address, ""));
        }
        Endpoint endpoint = new Endpoint(
                network.id(),
                Macs.of(network, asked.mac(), asked.addresses()),
                asked.addresses(),
                List.of(),
                asked.id(),
                asked.ifname(),
                Endpoint.Stage.CREATED);
        registry = others.with(new DriverState.DriverEndpoint(endpoint, null, List.of(), now));
        return endpoint;
    }

    /** One that cannot be told from those that have a firewall is closed until it can. */
    public Map<String, String> labelsForAStranger() {
        return Policies.guardsOfStopped(inventory).stream().collect(Collectors.toMap(Key::label, key -> "none"));
    }

    public void offer(String endpointId, Container container) {
        registry = registry.with(new DriverState.DriverEndpoint(
                arrival(endpointId).endpoint().at(Endpoint.Stage.OFFERED), container, List.of(), now));
    }

    public void handOver(String endpointId, List<Route> loans) {
        DriverState.DriverEndpoint offered = arrival(endpointId);
        registry = registry.with(new DriverState.DriverEndpoint(
                offered.endpoint().at(Endpoint.Stage.TAKEN), offered.container(), loans, now));
    }

    /** Moves an endpoint on to a stage of leaving. */
    public void withdraw(String endpointId, Endpoint.Stage stage) {
        registry.endpoint(endpointId)
                .or(() -> engine.containers().stream()
                        .flatMap(container -> container.endpoints().stream())
                        .filter(endpoint -> endpoint.id().equals(endpointId))
                        .findFirst()
                        .map(endpoint -> new DriverState.DriverEndpoint(endpoint, null, List.of(), now)))
                .ifPresent(arrival -> registry = registry.with(arrival.at(stage, now)));
    }

    private DriverState.DriverEndpoint arrival(String endpointId) {
        return registry.endpoint(endpointId)
                .orElseThrow(() ->
                        new BadInputException("netmoor does not know that endpoint", "start the container again"));
    }
}

package dev.netmoor.policies.driver;

import static java.util.Objects.requireNonNull;

import dev.netmoor.model.docker.Container;
import dev.netmoor.model.docker.DockerState;
import dev.netmoor.model.docker.DriverConfig;
import dev.netmoor.model.docker.DriverState;
import dev.netmoor.model.docker.Endpoint;
import dev.netmoor.model.docker.Network;
import dev.netmoor.model.docker.NeutronState;
import dev.netmoor.model.inventory.Inventory;
import dev.netmoor.model.net.Cidr;
import dev.netmoor.model.net.Family;
import dev.netmoor.model.net.IpAddress;
import dev.netmoor.model.net.Mac;
import dev.netmoor.model.resource.networks.Address;
import dev.netmoor.model.resource.routes.Route;
import dev.netmoor.model.settings.Key;
import dev.netmoor.model.text.BadInputException;
import dev.netmoor.policies.addresses.Macs;
import dev.netmoor.policies.ipam.IpAllocator;
import dev.netmoor.policies.ipam.Subnets;
import dev.netmoor.policies.parse.setting.NetworkOptions;
import dev.netmoor.policies.resolve.SettingSources;
import dev.netmoor.policies.resolve.TopologyResolver;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Answers one call from dockerd by recording it in the {@link DriverState}. A method refuses the call by throwing
 * {@link BadInputException}. The methods that release something never refuse.
 */
public final class DriverCallHandler {
    private final Inventory inventory;
    private final DockerState docker;
    private final Instant now;
    private DriverState driverState;

    public DriverCallHandler(Inventory inventory, Instant now) {
        this(inventory, TopologyResolver.resolve(inventory).inventory().docker(), now);
    }

    /** The Docker state must be that of the inventory, merged with netmoor's own networks and endpoints. */
    public DriverCallHandler(Inventory inventory, DockerState docker, Instant now) {
        this.inventory = inventory;
        this.docker = docker;
        this.now = now;
        this.driverState = inventory.driverState();
    }

    /** The caller must store this state before it answers dockerd. */
    public DriverState driverState() {
        return driverState;
    }

    public Cidr claimSubnet(Family family, @Nullable Cidr stated) {
        Cidr block = stated == null ? new Subnets(docker, inventory).firstFree(family) : stated;
        docker.networks().stream()
                .filter(network -> !network.id().startsWith(Network.UNREGISTERED)
                        && network.reach().stream().anyMatch(block::overlaps))
                .findFirst()
                .ifPresent(conflict -> {
                    throw new BadInputException(
                            "the subnet " + block + " overlaps the network " + conflict.name(),
                            "choose another, or leave the choice to netmoor");
                });
        driverState = driverState.with(new DriverState.PendingAllocation(block, now));
        return block;
    }

    /**
     * Returns the address with its prefix length. A remote IPAM cannot tell Docker to try the network's next subnet, so
     * the address may be from any subnet of the network.
     */
    public Address claimAddress(
            Cidr subnet, List<Cidr> ranges, @Nullable IpAddress stated, @Nullable String container) {
        Optional<Network> owner = docker.networks().stream()
                .filter(network ->
                        (network.blocks().contains(subnet) || network.reach().contains(subnet))
                                && !network.id().startsWith(Network.UNREGISTERED))
                .findFirst();
        if (owner.isEmpty() && stated != null) {
            return new Address("", stated, subnet.length()); // An auxiliary address of a network that is being made.
        }
        Network network = owner.orElseThrow(() -> new BadInputException(
                "netmoor knows no network with the subnet " + subnet, "try again once netmoor status shows it"));
        DriverConfig driverConfig = network.driverConfig();
        if (driverConfig == null || network.is(DriverConfig.Type.NEUTRON)) {
            throw new BadInputException(
                    "netmoor gives addresses only to its own networks", "create the network with --driver netmoor");
        }
        Network narrowed =
                network.with(driverConfig.addressedBy(true, network.span() == null ? ranges : List.of(), List.of()));
        IpAllocator allocator = new IpAllocator(docker, inventory);
        IpAddress address = stated == null
                ? allocator.choose(narrowed, subnet.family(), container)
                : allocator.take(narrowed, stated, "");
        driverState = driverState.with(new DriverState.PendingAllocation(Cidr.of(address), now));
        return new Address("", address, narrowed.prefixLengthOf(address));
    }

    /** Asks for a port with this name if the subnet is one of a neutron network, and returns that network. */
    public Optional<Network> claimPort(Cidr subnet, @Nullable IpAddress stated, String name) {
        Optional<Network> owner = docker.networks().stream()
                .filter(network -> network.is(DriverConfig.Type.NEUTRON)
                        && network.blocks().contains(subnet))
                .findFirst();
        owner.ifPresent(network -> {
            NeutronState.NeutronNetwork known = driverState
                    .neutron()
                    .behind(network)
                    .orElseThrow(() -> new BadInputException(
                            "netmoor has not read the network " + network.name() + " from Neutron",
                            "see netmoor status"));
            updateNeutron(neutron -> neutron.with(new NeutronState.Claim(name, known.id(), stated, now, null)));
        });
        return owner;
    }

    public void updateNeutron(UnaryOperator<NeutronState> change) {
        driverState = driverState.with(change.apply(driverState.neutron()));
    }

    /** Whether the subnet is that of a cluster network in which this host has no block yet. */
    public boolean awaitsBlockIn(Cidr subnet) {
        Stream<Network> made = Stream.concat(
                inventory.docker().networks().stream(),
                driverState.networks().stream()
                        .filter(entry -> !entry.deleted())
                        .map(DriverState.DriverNetwork::network));
        return made.anyMatch(network ->
                        network.isWholeClusterNetwork() && network.blocks().contains(subnet))
                && docker.networks().stream()
                        .noneMatch(network -> network.reach().contains(subnet));
    }

    /** Whether an address that was claimed can be given out: no other host can be using it. */
    public boolean isSafe(IpAddress address) {
        IpAllocator allocator = new IpAllocator(docker, inventory);
        return docker.networks().stream()
                .filter(network -> network.subnetOf(address).isPresent())
                .allMatch(network -> allocator.isSafe(network, address));
    }

    public void release(Cidr block) {
        driverState = driverState.withoutClaimsOn(List.of(block));
        updateNeutron(neutron -> neutron.without(
                claim -> claim.port() != null && Cidr.of(claim.port().address()).equals(block)));
    }

    public void createNetwork(Network network) {
        NetworkOptions.check(network);
        if (network.isWholeClusterNetwork()) {
            checkClusterNetwork(network);
        }
        new Subnets(docker, inventory).conflictOf(network).ifPresent(conflict -> {
            throw new BadInputException(conflict, "choose another subnet");
        });
        driverState = driverState
                .with(new DriverState.DriverNetwork(network, false, now))
                .withoutClaimsOn(network.blocks());
    }

    private void checkClusterNetwork(Network network) {
        DriverConfig config = requireNonNull(network.driverConfig());
        if (inventory.policy().cluster() == null) {
            throw new BadInputException(
                    "the network reaches across hosts, but this host is in no cluster",
                    "run netmoor cluster init or netmoor cluster join");
        }
        if (!config.ownAddresses()
                || !config.ranges().isEmpty()
                || !config.reserved().isEmpty()
                || network.subnets().stream()
                        .anyMatch(subnet -> !subnet.gatewayOrFirst().equals(Network.gatewayOf(subnet.block())))) {
            throw new BadInputException(
                    "each host gets a part of a network across hosts, and chooses its addresses in that",
                    "add --ipam-driver netmoor, and state no gateway, range or reserved address");
        }
    }

    public void deleteNetwork(String id) {
        docker.networks().stream()
                .filter(network -> network.id().equals(id))
                .forEach(network -> driverState = driverState.with(new DriverState.DriverNetwork(network, true, now)));
    }

    /** Returns the endpoint with its MAC address. */
    public Endpoint createEndpoint(Endpoint asked) {
        Network network = docker.networks().stream()
                .filter(known -> known.id().equals(asked.networkId()) && known.isNetmoorNetwork())
                .findFirst()
                .orElseThrow(() -> new BadInputException(
                        "netmoor does not know that network",
                        "try again once netmoor status shows it, or create it again"));
        DriverState others = driverState.withoutClaimsOn(
                asked.addresses().stream().map(Cidr::of).toList());
        // Docker repeats a call that got no answer.
        if (driverState.endpoint(asked.id()).isEmpty()
                && !network.is(DriverConfig.Type.NEUTRON)
                && requireNonNull(network.driverConfig()).ownAddresses()) {
            IpAllocator allocator = new IpAllocator(docker, inventory.with(others));
            asked.addresses().forEach(address -> allocator.take(network, address, ""));
        }
        Endpoint endpoint = new Endpoint(
                network.id(),
                network.is(DriverConfig.Type.NEUTRON)
                        ? macOfPort(network, asked)
                        : Macs.of(network, asked.mac(), asked.addresses()),
                asked.addresses(),
                List.of(),
                asked.id(),
                asked.ifname(),
                Endpoint.Stage.CREATED);
        driverState = others.with(new DriverState.DriverEndpoint(endpoint, null, List.of(), now));
        return endpoint;
    }

    private Mac macOfPort(Network network, Endpoint asked) {
        Mac mac = driverState
                .neutron()
                .portOf(network, asked)
                .orElseThrow(() -> new BadInputException("its Neutron port is gone", "start the container again"))
                .mac();
        if (asked.mac() != null && !asked.mac().equals(mac)) {
            throw new BadInputException(
                    "Neutron chooses the MAC addresses on the network " + network.name(), "leave the MAC address out");
        }
        return mac;
    }

    /** A starting container that is not identified yet may be one with a firewall, so these labels close it until then. */
    public Map<String, String> labelsForUnidentified() {
        return SettingSources.firewallKeysOfStopped(inventory).stream()
                .collect(Collectors.toMap(Key::label, key -> "none"));
    }

    public void offer(String endpointId, Container container) {
        driverState = driverState.with(new DriverState.DriverEndpoint(
                driverEndpoint(endpointId).endpoint().at(Endpoint.Stage.OFFERED), container, List.of(), now));
    }

    public void handOver(String endpointId, List<Route> delegated) {
        DriverState.DriverEndpoint offered = driverEndpoint(endpointId);
        driverState = driverState.with(new DriverState.DriverEndpoint(
                offered.endpoint().at(Endpoint.Stage.TAKEN), offered.container(), delegated, now));
    }

    /** Records that an endpoint is leaving or gone. */
    public void withdraw(String endpointId, Endpoint.Stage stage) {
        driverState
                .endpoint(endpointId)
                .or(() -> docker.containers().stream()
                        .flatMap(container -> container.endpoints().stream())
                        .filter(endpoint -> endpoint.id().equals(endpointId))
                        .findFirst()
                        .map(endpoint -> new DriverState.DriverEndpoint(endpoint, null, List.of(), now)))
                .ifPresent(driverEndpoint -> driverState = driverState.with(driverEndpoint.at(stage, now)));
    }

    private DriverState.DriverEndpoint driverEndpoint(String endpointId) {
        return driverState
                .endpoint(endpointId)
                .orElseThrow(() ->
                        new BadInputException("netmoor does not know that endpoint", "start the container again"));
    }
}

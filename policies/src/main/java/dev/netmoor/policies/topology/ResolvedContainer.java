package dev.netmoor.policies.topology;

import com.google.common.collect.Maps;
import dev.netmoor.model.docker.Container;
import dev.netmoor.model.docker.Endpoint;
import dev.netmoor.model.docker.Health;
import dev.netmoor.model.docker.Network;
import dev.netmoor.model.host.BridgePort;
import dev.netmoor.model.net.Family;
import dev.netmoor.model.problem.Problem;
import dev.netmoor.model.problem.ProblemCode;
import dev.netmoor.model.problem.Provenance;
import dev.netmoor.model.resource.Sandbox;
import dev.netmoor.model.resource.firewall.Cutoff;
import dev.netmoor.model.resource.ports.PortForward;
import dev.netmoor.model.settings.Key;
import dev.netmoor.model.settings.Setting;
import dev.netmoor.model.settings.Settings;
import dev.netmoor.model.settings.SourcedSetting;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Stream;

/**
 * A container that runs or is about to start, with its settings from all sources and its addresses. The value is
 * complete, so a policy that has it needs no lookup in the {@link Topology}.
 *
 * @param docker what Docker reports, with only the labels that netmoor trusts
 * @param keys the keys of its settings, valid or not, without those that passed to the owner of its network namespace
 */
public record ResolvedContainer(Container docker, Settings settings, Set<Key> keys, Connectivity connectivity) {
    private static final Set<String> NEVER_SHARED = Set.of("HOME", "PATH");

    public ResolvedContainer(Container docker, Settings settings) {
        this(docker, settings, settings.keys(), Connectivity.UNRESOLVED);
    }

    public ResolvedContainer withEndpoints(List<Endpoint> endpoints) {
        return endpoints.equals(docker.endpoints())
                ? this
                : new ResolvedContainer(docker.with(endpoints), settings, keys, connectivity);
    }

    public ResolvedContainer with(Connectivity resolved) {
        return new ResolvedContainer(docker, settings, keys, resolved);
    }

    public String name() {
        return docker.name();
    }

    public Sandbox sandbox() {
        return Objects.requireNonNullElseGet(docker.sandbox(), () -> Sandbox.unborn(docker.id()));
    }

    /** Tells this run of the container from earlier and later ones. */
    public String runId() {
        return docker.id() + "@" + docker.startedAt();
    }

    public boolean isRemote() {
        return docker.endpoints().stream().anyMatch(endpoint -> endpoint.stage() == Endpoint.Stage.REMOTE);
    }

    public boolean isHealthy() {
        return docker.health() == Health.HEALTHY;
    }

    /** A container of {@code compose run} belongs to a service only if a setting says so. */
    public Optional<String> service() {
        Optional<String> stated = keys.contains(Key.SERVICE)
                ? settings.first(Setting.Membership.class)
                        .map(item -> item.setting().service())
                : Optional.empty();
        if (stated.isPresent()) {
            return stated;
        }
        Optional<String> ofCompose = docker.service();
        return ofCompose.isPresent() && docker.isOneOff() ? Optional.empty() : ofCompose;
    }

    /** The environment variables that {@code share-env} gives to the containers that link to this one. */
    public Map<String, String> sharedVariables() {
        List<SourcedSetting<Setting.SharedVariables>> patterns = settings.all(Setting.SharedVariables.class);
        return Maps.filterKeys(
                docker.environment(),
                name -> !NEVER_SHARED.contains(name)
                        && patterns.stream()
                                .anyMatch(pattern -> pattern.setting().names().matches(name)));
    }

    public Provenance provenance(SourcedSetting<?> item) {
        return Provenance.ofSetting(name(), item);
    }

    /** The provenance of the first item with this key, if the container has one. */
    public Optional<Provenance> provenance(Key key) {
        return Provenance.ofSetting(name(), key, settings);
    }

    public boolean hasOwnNamespace() {
        return docker.networkMode() == Container.NetworkMode.OWN;
    }

    public boolean usesHostNetwork() {
        return docker.networkMode() == Container.NetworkMode.HOST;
    }

    /** The problem with a setting that needs a network namespace of the container's own, if it has none. */
    public Optional<Problem> problemIfNamespaceNotOwn(Provenance setting) {
        return switch (docker.networkMode()) {
            case OWN -> Optional.empty();
            case HOST ->
                Optional.of(setting.error(
                        ProblemCode.NAMESPACE_NOT_OWN,
                        "it uses the host's network",
                        "remove the setting, or run it without --network host"));
            case SHARED ->
                Optional.of(setting.error(
                        ProblemCode.NAMESPACE_NOT_OWN,
                        "it uses the network of another container",
                        "put the setting on that container"));
        };
    }

    /** The container whose network namespace this one uses, which is nearly always itself. */
    public ResolvedContainer networkOwner() {
        return Objects.requireNonNullElse(connectivity.namespaceOwner(), this);
    }

    public List<Network> networks() {
        return connectivity.networks();
    }

    public List<EndpointAddress> addresses() {
        return connectivity.addresses();
    }

    /** The address with the default route comes first. */
    public List<EndpointAddress> addresses(Family family) {
        return addresses().stream()
                .filter(address -> address.family() == family)
                .toList();
    }

    /** The addresses that the host can route to, in both families. */
    public List<EndpointAddress> routableAddresses() {
        return addresses().stream()
                .filter(address -> address.network().isRoutedByHost())
                .toList();
    }

    public Optional<EndpointAddress> routableAddress(Family family) {
        return firstAddress(family, Network::isRoutedByHost);
    }

    /** The address to which the host forwards traffic from outside. */
    public Optional<EndpointAddress> dnatTarget(Family family) {
        return firstAddress(family, network -> network.isRoutedByHost() && !network.internal());
    }

    private Optional<EndpointAddress> firstAddress(Family family, Predicate<Network> suitable) {
        for (EndpointAddress address : addresses()) {
            if (address.family() == family && suitable.test(address.network())) {
                return Optional.of(address);
            }
        }
        return Optional.empty();
    }

    public List<BridgePort> ports() {
        return connectivity.ports();
    }

    /** Leaves out a port that Docker made for its own use, such as the way out of an overlay network. */
    public List<BridgePort> portsOnItsNetworks() {
        return ports().stream()
                .filter(port -> addresses().stream()
                        .anyMatch(address ->
                                port.bridge().equals(address.network().bridge())))
                .toList();
    }

    public List<BridgePort> portsOn(Network network) {
        return ports().stream()
                .filter(port -> port.bridge().equals(network.bridge()))
                .toList();
    }

    /** The host's ends of the veths that carry this address, whether or not they are on a bridge. */
    public List<String> vethsOf(EndpointAddress address) {
        return address.network().bridge() == null
                ? address.hostDevices()
                : portsOn(address.network()).stream().map(BridgePort::name).toList();
    }

    /** Whether the container runs on a bridge, although none of the bridge's ports is known to be its own. */
    public boolean lacksPorts() {
        return portsOnItsNetworks().isEmpty()
                && docker.isRunning()
                && connectivity.portsAreKnown()
                && addresses().stream().anyMatch(address -> address.network().bridge() != null);
    }

    /** The rules that would drop all of its traffic. */
    public List<Cutoff> cutoffs() {
        return Stream.concat(
                        routableAddresses().stream().map(address -> Cutoff.of(address.ip())),
                        ports().stream().map(port -> Cutoff.ofPort(port.name())))
                .toList();
    }

    public List<PortForward> dockerForwards() {
        return connectivity.dockerForwards();
    }
}

package dev.netmoor.policies.flows;

import com.google.common.collect.Lists;
import dev.netmoor.model.desired.Desired;
import dev.netmoor.model.flows.FlowEnd;
import dev.netmoor.model.flows.SeenFlow;
import dev.netmoor.model.inventory.Inventory;
import dev.netmoor.model.net.AddressClasses;
import dev.netmoor.model.net.Binding;
import dev.netmoor.model.net.Cidr;
import dev.netmoor.model.net.Direction;
import dev.netmoor.model.net.PortRange;
import dev.netmoor.model.net.Ports;
import dev.netmoor.model.net.Traffic;
import dev.netmoor.model.plan.Observed;
import dev.netmoor.model.resource.Scope;
import dev.netmoor.model.resource.ports.PortForward;
import dev.netmoor.model.settings.Key;
import dev.netmoor.model.settings.Peer;
import dev.netmoor.model.settings.Setting;
import dev.netmoor.model.settings.Settings;
import dev.netmoor.model.text.BadInputException;
import dev.netmoor.policies.explain.ConnectionExplainer;
import dev.netmoor.policies.explain.ConnectionQuery;
import dev.netmoor.policies.explain.TraceResult;
import dev.netmoor.policies.resolve.TopologyResolver;
import dev.netmoor.policies.topology.ResolvedContainer;
import dev.netmoor.policies.topology.Topology;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Asks {@code why} about recorded flows. A container that no longer runs is represented by another member of its
 * service. Not thread-safe.
 */
public final class FlowExplainer {
    private final Topology topology;
    private final Desired desired;
    private final ConnectionExplainer explainer;

    public FlowExplainer(Inventory inventory, Desired desired, Map<Scope, Observed> observed) {
        this.topology = TopologyResolver.resolve(inventory);
        this.desired = desired;
        this.explainer = new ConnectionExplainer(inventory, desired, observed);
    }

    /** Traces the flow over what the kernel holds. Throws {@link BadInputException} if it cannot be traced. */
    public TraceResult inForce(SeenFlow flow) {
        return trace(flow, explainer::on);
    }

    /** Traces the flow over the desired resources. Throws {@link BadInputException} if it cannot be traced. */
    public TraceResult asDesired(SeenFlow flow) {
        return trace(flow, explainer::asDesired);
    }

    /**
     * A flow does not tell which address its client dialled. If no container's setting blocks the direct way, but Docker's
     * isolation does, the client must have used a published port or a virtual IP.
     */
    private TraceResult trace(SeenFlow flow, Function<ConnectionQuery, TraceResult> tracer) {
        ConnectionQuery query = queryOf(flow);
        TraceResult direct = tracer.apply(query);
        if (!isIsolated(direct)
                || !flow.client().isContainer()
                || !flow.server().isContainer()) {
            return direct;
        }
        return frontsOf(running(flow.server()), query.traffic())
                .filter(front -> front.address().family() == query.family())
                .map(front -> tracer.apply(new ConnectionQuery(
                        query.from(),
                        front.address().isAny() ? Peer.Keyword.HOST : new Peer.Addresses(Cidr.of(front.address())),
                        Traffic.of(front.ports()),
                        query.family())))
                .filter(indirect -> !isIsolated(indirect))
                .max(Comparator.comparing(TraceResult::allowed))
                .orElse(direct);
    }

    private static boolean isIsolated(TraceResult trace) {
        return trace.reasons().stream().anyMatch(reason -> !reason.allows() && reason.container() == null);
    }

    /** Returns the single ports, of the host or of a virtual IP, that lead to this port of the server. */
    private Stream<Binding> frontsOf(ResolvedContainer server, Traffic traffic) {
        Ports own = traffic.asPorts().orElse(null);
        if (own == null) {
            return Stream.empty();
        }
        int port = own.range().first();
        Stream<Binding> published = Stream.concat(
                        server.dockerForwards().stream(), desired.in(Scope.HOST, PortForward.class).stream())
                .filter(forward -> forward.targetPorts().contains(port)
                        && server.addresses().stream()
                                .anyMatch(address -> address.ip().equals(forward.target())))
                .map(forward -> new Binding(
                        forward.from().address(),
                        new Ports(
                                forward.from().ports().protocol(),
                                PortRange.of(forward.from().ports().range().first()
                                        + port
                                        - forward.targetPorts().first()))));
        Stream<Binding> balanced = desired.services().stream()
                .filter(service -> service.members().stream()
                        .anyMatch(member -> member.container().equals(server.name())))
                .flatMap(service -> service.fronts().stream())
                .filter(front -> front.ports().range().size() == 1);
        return Stream.concat(published, balanced)
                .filter(front -> front.ports().protocol() == own.protocol()
                        && !front.address().isLoopback());
    }

    /** Returns nothing if no setting decides the flow, or if the settings no longer give it its verdict. */
    public Optional<TraceResult.Reason> decidingSetting(SeenFlow flow) {
        TraceResult trace;
        try {
            trace = inForce(flow);
        } catch (BadInputException untraceable) {
            return Optional.empty();
        }
        List<TraceResult.Reason> lastFirst = Lists.reverse(trace.reasons());
        return switch (flow.verdict()) {
            case DROPPED ->
                lastFirst.stream().limit(1).filter(reason -> !reason.allows()).findFirst();
            case ALLOWED -> trace.allowed() ? allowingSetting(lastFirst) : Optional.empty();
            case AUDITED ->
                auditingSetting(
                        lastFirst, running(flow.direction() == Direction.INBOUND ? flow.server() : flow.client()));
        };
    }

    /** An item of a firewall says more than the published port or the link that the connection also needs. */
    private Optional<TraceResult.Reason> allowingSetting(List<TraceResult.Reason> reasons) {
        return reasons.stream()
                .filter(this::isAllowItem)
                .findFirst()
                .or(() -> reasons.stream()
                        .filter(reason -> settingsBehind(reason).auditMode().isEmpty()
                                && settingsBehind(reason).items().stream()
                                        .anyMatch(item -> item.origin().place().equals(reason.place())))
                        .findFirst());
    }

    /** A container's last decision is that of its firewall, which names the bare key if the container lacks it. */
    private Optional<TraceResult.Reason> auditingSetting(List<TraceResult.Reason> reasons, ResolvedContainer audited) {
        return reasons.stream()
                .filter(reason -> audited.name().equals(reason.container()))
                .findFirst()
                .filter(reason -> audited.settings().auditMode().isPresent()
                        && !isAllowItem(reason)
                        && Stream.of(Key.ALLOW, Key.EGRESS)
                                .noneMatch(key -> key.toString().equals(reason.place())));
    }

    private boolean isAllowItem(TraceResult.Reason reason) {
        return settingsBehind(reason).all(Setting.Allow.class).stream()
                .anyMatch(item -> item.origin().place().equals(reason.place())
                        && item.setting().toString().equals(reason.text()));
    }

    private Settings settingsBehind(TraceResult.Reason reason) {
        return Optional.ofNullable(reason.container())
                .flatMap(topology::named)
                .map(ResolvedContainer::settings)
                .orElse(Settings.NONE);
    }

    private ConnectionQuery queryOf(SeenFlow flow) {
        Traffic traffic = flow.port()
                .traffic()
                .orElseThrow(() -> new BadInputException(
                        "this flow stands for more ports than netmoor keeps one by one",
                        "ask about one port with netmoor why"));
        ResolvedContainer client = flow.client().isContainer() ? running(flow.client()) : null;
        return new ConnectionQuery(
                client != null ? peerFor(client, flow.client(), null) : clientPeerOf(flow.client()),
                flow.server().isContainer()
                        ? peerFor(running(flow.server()), flow.server(), client)
                        : serverPeerOf(flow.server()),
                traffic,
                flow.client().address().family(),
                nameThatOpens(flow.server()));
    }

    /** A private address in an answer opens nothing, so only the items for that address count. */
    private static @Nullable String nameThatOpens(FlowEnd server) {
        return server.isOutside() && !server.several() && AddressClasses.isInternet(server.address())
                ? server.name()
                : null;
    }

    private static Peer clientPeerOf(FlowEnd end) {
        return end.isOutside() ? addressOf(end) : Peer.Keyword.HOST;
    }

    private Peer serverPeerOf(FlowEnd end) {
        if (end.isOutside()) {
            return addressOf(end);
        }
        return topology.inventory().host().has(end.address()) ? addressOf(end) : Peer.Keyword.HOST;
    }

    private static Peer addressOf(FlowEnd end) {
        return new Peer.Addresses(Cidr.of(end.address()));
    }

    /** A name lets the tracer choose the shared network or the published port, but a service can hide the name. */
    private Peer peerFor(ResolvedContainer container, FlowEnd end, @Nullable ResolvedContainer origin) {
        Peer named = new Peer.Named(container.name());
        if (topology.peers().find(named, origin).stream().limit(1).anyMatch(container::equals)) {
            return named;
        }
        return container.addresses(end.address().family()).stream()
                .<Peer>map(address -> new Peer.Addresses(Cidr.of(address.ip())))
                .findFirst()
                .orElse(named);
    }

    private ResolvedContainer running(FlowEnd end) {
        String name = end.name();
        if (name == null) {
            throw new BadInputException(
                    "netmoor does not know which container had " + end.address(),
                    "ask about a running container with netmoor why");
        }
        return topology.named(name)
                .or(() -> topology.peers().services().stream()
                        .filter(service -> service.name().equals(end.service())
                                && service.project()
                                        .equals(Optional.ofNullable(end.project())
                                                .orElse("")))
                        .map(service -> service.members().get(0))
                        .findFirst())
                .orElseThrow(() ->
                        new BadInputException("the container " + name + " no longer runs", "start it, and ask again"));
    }
}

package dev.netmoor.reconciler.dns;

import static java.util.Objects.requireNonNull;

import com.google.common.base.Suppliers;
import com.google.common.base.Throwables;
import dev.netmoor.actuators.api.ContainerNetwork;
import dev.netmoor.actuators.error.ActuatorException;
import dev.netmoor.actuators.files.UpstreamServers;
import dev.netmoor.model.desired.Desired;
import dev.netmoor.model.docker.Container;
import dev.netmoor.model.inventory.Inventory;
import dev.netmoor.model.plan.Change;
import dev.netmoor.model.problem.Problem;
import dev.netmoor.model.problem.ProblemCode;
import dev.netmoor.model.resource.Sandbox;
import dev.netmoor.model.resource.Scope;
import dev.netmoor.policies.dns.DnsZones;
import dev.netmoor.policies.dns.OutsideLookups;
import dev.netmoor.policies.dns.ResolverContext;
import dev.netmoor.policies.dns.ResolverRestriction;
import dev.netmoor.reconciler.plan.DnsListener;
import dev.netmoor.reconciler.plan.ListenerAction;
import dev.netmoor.reconciler.sync.ExternalSyncer;
import io.netty.channel.EventLoop;
import io.netty.channel.EventLoopGroup;
import io.netty.channel.MultiThreadIoEventLoopGroup;
import io.netty.channel.nio.NioIoHandler;
import io.netty.util.concurrent.DefaultThreadFactory;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Executes the planned {@link ListenerAction}s, and gives the running servers their current zones. */
public final class DnsListenerSyncer implements ExternalSyncer, AutoCloseable {

    private final Map<DnsListener, NameServer> servers = new ConcurrentHashMap<>();
    private @Nullable EventLoopGroup thread;
    private @Nullable Inventory latest;

    /** Only the servers' thread uses this cache. */
    private final Function<Inventory, DnsZones> zoneCache = DnsZones.cached();

    /** The zones are built at the first query after a change. */
    private volatile Supplier<Optional<DnsZones>> zones = Optional::empty;

    private final NameGrantSyncer grants;

    public DnsListenerSyncer(NameGrantSyncer grants) {
        this.grants = grants;
    }

    public LookedUpNames lookedUpNames() {
        return grants.lookedUpNames();
    }

    /** Returns the running listeners. Any thread may call this. */
    public Set<DnsListener> running() {
        return Set.copyOf(servers.keySet());
    }

    @Override
    public List<Problem> sync(Inventory inventory, Desired desired) {
        List<ListenerAction> plan = ListenerAction.plan(inventory, desired, servers.keySet());
        if ((!plan.isEmpty() || !servers.isEmpty()) && !inventory.equals(latest)) {
            latest = inventory;
            zones = Suppliers.memoize(() -> Optional.of(zoneCache.apply(inventory)));
        }
        List<Problem> problems = new ArrayList<>();
        plan.forEach(action -> execute(action).ifPresent(problems::add));
        if (!servers.isEmpty()) {
            ResolverContext context = ResolverContext.of(inventory);
            desired.docker()
                    .containers()
                    .forEach(container ->
                            missingUpstream(container, desired, context).ifPresent(problems::add));
        }
        return problems;
    }

    private Optional<Problem> execute(ListenerAction action) {
        DnsListener listener = action.listener();
        if (action.action() == Change.Action.REMOVE) {
            requireNonNull(servers.remove(listener)).close();
            return Optional.empty();
        }
        try {
            start(listener).ifPresent(server -> servers.put(listener, server));
            return Optional.empty();
        } catch (ActuatorException failure) {
            return Optional.of(action.provenance()
                    .error(
                            ProblemCode.DNS_LISTEN_FAILED,
                            failure.detail().cause(),
                            failure.detail().cure()));
        } catch (UncheckedIOException failure) {
            return Optional.of(action.provenance()
                    .error(
                            ProblemCode.DNS_LISTEN_FAILED,
                            "cannot answer DNS queries on " + action.target() + " ("
                                    + Throwables.getRootCause(failure).getMessage() + ")",
                            listener.scope() == Scope.HOST
                                    ? "free that port, or choose another with listen"
                                    : "free that port in the container"));
        }
    }

    private Optional<Problem> missingUpstream(Container container, Desired desired, ResolverContext context) {
        return Optional.ofNullable(container.sandbox())
                .map(sandbox -> servers.get(DnsListener.inContainer(sandbox, true)))
                .flatMap(server -> ResolverRestriction.of(container, desired.settingsOf(container), context)
                        .filter(restriction -> restriction.lookups().forOthers() == OutsideLookups.Source.CONTAINER)
                        .filter(restriction -> restriction.expectsAnswers() && !server.hasUpstream()))
                .map(restriction -> restriction
                        .provenance()
                        .notice(
                                ProblemCode.DNS_UPSTREAM_MISSING,
                                "the container cannot look up outside names, because the host's only name servers are on loopback",
                                "run the container with --dns and a server that it can reach"));
    }

    /** Returns nothing if the container has exited. */
    private Optional<NameServer> start(DnsListener listener) {
        if (thread == null) {
            thread = new MultiThreadIoEventLoopGroup(
                    1, new DefaultThreadFactory("dns", true), NioIoHandler.newFactory());
        }
        EventLoop loop = thread.next();
        if (!(listener.scope() instanceof Sandbox sandbox)) {
            return Optional.of(NameServer.start(
                    loop, null, listener.address(), () -> zones.get().map(DnsZones::ofHost)));
        }
        UpstreamServers upstream = new UpstreamServers(sandbox);
        return ContainerNetwork.enter(sandbox)
                .map(network -> NameServer.start(
                        loop,
                        new OutsideResolver(
                                sandbox.id(),
                                network,
                                new DnsForwarder(
                                        loop,
                                        network,
                                        listener.restricted() ? upstream::behindDocker : upstream::listed),
                                new DnsForwarder(loop, null, upstream::trusted),
                                () -> zones.get()
                                        .map(all -> all.lookupsOf(sandbox.id()))
                                        .orElse(OutsideLookups.NONE),
                                grants),
                        listener.address(),
                        () -> zones.get().flatMap(names -> names.ofContainer(sandbox.id()))));
    }

    @Override
    public void close() {
        if (thread != null) {
            thread.shutdownGracefully(0, 1, TimeUnit.SECONDS).awaitUninterruptibly();
        }
    }
}

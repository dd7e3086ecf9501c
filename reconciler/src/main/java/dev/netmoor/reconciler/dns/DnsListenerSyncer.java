package dev.netmoor.reconciler.dns;

import static java.util.Objects.requireNonNull;

import com.google.common.base.Suppliers;
import com.google.common.base.Throwables;
import dev.netmoor.actuators.api.ContainerNetwork;
import dev.netmoor.actuators.error.ActuatorException;
import dev.netmoor.actuators.files.UpstreamServers;
import dev.netmoor.model.desired.Desired;
import dev.netmoor.model.desired.DesiredResource;
import dev.netmoor.model.docker.Container;
import dev.netmoor.model.inventory.Inventory;
import dev.netmoor.model.net.Flow;
import dev.netmoor.model.problem.Problem;
import dev.netmoor.model.problem.ProblemCode;
import dev.netmoor.model.problem.ProblemSource;
import dev.netmoor.model.problem.Provenance;
import dev.netmoor.model.resource.Resource;
import dev.netmoor.model.resource.Sandbox;
import dev.netmoor.model.resource.Scope;
import dev.netmoor.model.resource.dns.ResolvConf;
import dev.netmoor.model.resource.dns.ResolverFilter;
import dev.netmoor.policies.dns.DnsZones;
import dev.netmoor.policies.dns.ResolverRestriction;
import dev.netmoor.reconciler.sync.ExternalSyncer;
import io.netty.channel.EventLoop;
import io.netty.channel.EventLoopGroup;
import io.netty.channel.MultiThreadIoEventLoopGroup;
import io.netty.channel.nio.NioIoHandler;
import io.netty.util.concurrent.DefaultThreadFactory;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.TimeUnit;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Keeps a server running for each container that has {@code dns} or a {@link ResolverRestriction}, and for the host. */
public final class DnsListenerSyncer implements ExternalSyncer, AutoCloseable {
    private static final Flow.End IN_CONTAINER = new Flow.End(ResolvConf.NETMOOR.server(), ResolvConf.LISTENING_PORT);

    /** @param confined whether its queries must go round Docker's resolver */
    private record Post(Scope scope, Flow.End at, boolean confined) {}

    private final Map<Post, NameServer> servers = new HashMap<>();
    private @Nullable EventLoopGroup thread;
    private @Nullable Inventory latest;

    /** Used on the servers' thread alone. */
    private final Function<Inventory, DnsZones> zoneCache = DnsZones.cached();

    /** Made at the first query after a change. */
    private volatile Supplier<Optional<DnsZones>> zones = Optional::empty;

    @Override
    public List<Problem> sync(Inventory inventory, Desired desired) {
        Map<Post, Provenance> wanted = posts(inventory, desired);
        if (!wanted.isEmpty() && !inventory.equals(latest)) {
            latest = inventory;
            zones = Suppliers.memoize(() -> Optional.of(zoneCache.apply(inventory)));
        }
        List.copyOf(servers.keySet()).stream()
                .filter(post -> !wanted.containsKey(post))
                .forEach(post -> requireNonNull(servers.remove(post)).close());

        List<Problem> problems = new ArrayList<>();
        wanted.forEach((post, cause) -> {
            try {
                if (!servers.containsKey(post)) {
                    start(post).ifPresent(server -> servers.put(post, server));
                }
            } catch (ActuatorException failure) {
                problems.add(cause.error(
                        ProblemCode.DNS_LISTEN_FAILED,
                        failure.trouble().cause(),
                        failure.trouble().cure()));
            } catch (UncheckedIOException failure) {
                problems.add(cause.error(
                        ProblemCode.DNS_LISTEN_FAILED,
                        "cannot answer DNS queries on "
                                + DnsSockets.at(post.at().address(), post.at().port())
                                        .toString()
                                        .substring(1) + " ("
                                + Throwables.getRootCause(failure).getMessage() + ")",
                        post.scope() == Scope.HOST
                                ? "free that port, or choose another with listen"
                                : "free that port in the container"));
            }
        });
        if (!servers.isEmpty()) {
            desired.docker()
                    .containers()
                    .forEach(container -> missingUpstream(container, desired).ifPresent(problems::add));
        }
        return problems;
    }

    private Map<Post, Provenance> posts(Inventory inventory, Desired desired) {
        Map<Post, Provenance> posts = new LinkedHashMap<>();
        Optional.ofNullable(inventory.policy().host().dns())
                .ifPresent(dns -> posts.put(
                        new Post(Scope.HOST, new Flow.End(dns.address(), dns.port()), false),
                        Provenance.inPolicy(dns.place(), ProblemSource.Type.HOST, null)));
        desired.scopes().forEach((scope, all) -> {
            if (scope instanceof Sandbox sandbox && !sandbox.isUnborn()) {
                Optional<DesiredResource> guard = first(all, ResolverFilter.class);
                Post post = new Post(scope, IN_CONTAINER, guard.isPresent());
                first(all, ResolvConf.class)
                        .or(() -> guard.filter(wanted -> wanted.isMade() || servers.containsKey(post)))
                        .ifPresent(wanted -> posts.put(post, wanted.provenance()));
            }
        });
        return posts;
    }

    private static Optional<DesiredResource> first(List<DesiredResource> all, Class<? extends Resource> type) {
        return all.stream().filter(wanted -> type.isInstance(wanted.resource())).findFirst();
    }

    private Optional<Problem> missingUpstream(Container container, Desired desired) {
        return Optional.ofNullable(container.sandbox())
                .map(sandbox -> servers.get(new Post(sandbox, IN_CONTAINER, true)))
                .flatMap(server -> ResolverRestriction.of(container, desired.settingsOf(container))
                        .filter(restriction -> restriction.expectsAnswers() && !server.hasUpstream()))
                .map(restriction -> restriction
                        .cause()
                        .notice(
                                ProblemCode.DNS_UPSTREAM_MISSING,
                                "it cannot look up outside names, since the host has no name server beyond its own loopback",
                                "run it with --dns and a server that it can reach"));
    }

    /** Empty if the container has ended. */
    private Optional<NameServer> start(Post post) {
        if (thread == null) {
            thread = new MultiThreadIoEventLoopGroup(
                    1, new DefaultThreadFactory("dns", true), NioIoHandler.newFactory());
        }
        EventLoop loop = thread.next();
        if (!(post.scope() instanceof Sandbox sandbox)) {
            return Optional.of(NameServer.start(
                    loop, null, post.at(), () -> zones.get().map(DnsZones::ofHost)));
        }
        UpstreamServers upstream = new UpstreamServers(sandbox);
        return ContainerNetwork.enter(sandbox)
                .map(network -> NameServer.start(
                        loop,
                        new DnsForwarder(loop, network, post.confined() ? upstream::behindDocker : upstream::listed),
                        post.at(),
                        () -> zones.get().flatMap(names -> names.ofContainer(sandbox.id()))));
    }

    @Override
    public void close() {
        if (thread != null) {
            thread.shutdownGracefully(0, 1, TimeUnit.SECONDS).awaitUninterruptibly();
        }
    }
}

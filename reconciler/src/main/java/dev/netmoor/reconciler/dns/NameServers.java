package dev.netmoor.reconciler.dns;

import static java.util.Objects.requireNonNull;

import com.google.common.base.Suppliers;
import com.google.common.base.Throwables;
import dev.netmoor.actuators.ActuatorException;
import dev.netmoor.actuators.ContainerNetwork;
import dev.netmoor.model.Problem;
import dev.netmoor.model.inventory.Inventory;
import dev.netmoor.model.net.Flow;
import dev.netmoor.model.plan.Cause;
import dev.netmoor.model.plan.Desired;
import dev.netmoor.model.plan.Wanted;
import dev.netmoor.model.resource.Resolver;
import dev.netmoor.model.resource.Sandbox;
import dev.netmoor.model.resource.Scope;
import dev.netmoor.policies.Directory;
import dev.netmoor.reconciler.loop.Companion;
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

/** Keeps a server running for each container that has {@code dns}, and for the host. */
public final class NameServers implements Companion, AutoCloseable {
    private record Post(Scope scope, Flow.End at) {}

    private final Map<Post, NameServer> servers = new HashMap<>();
    private @Nullable EventLoopGroup thread;
    private @Nullable Inventory latest;

    /** Used on the servers' thread alone. */
    private final Function<Inventory, Directory> directories = Directory.remembering();

    /** Made at the first query after a change. */
    private volatile Supplier<Optional<Directory>> directory = Optional::empty;

    @Override
    public List<Problem> follow(Inventory inventory, Desired desired) {
        Map<Post, Cause> wanted = posts(inventory, desired);
        if (!wanted.isEmpty() && !inventory.equals(latest)) {
            latest = inventory;
            directory = Suppliers.memoize(() -> Optional.of(directories.apply(inventory)));
        }
        List.copyOf(servers.keySet()).stream()
                .filter(post -> !wanted.containsKey(post))
                .forEach(post -> requireNonNull(servers.remove(post)).close());

        List<Problem> problems = new ArrayList<>();
        wanted.forEach((post, cause) -> {
            try {
                servers.computeIfAbsent(post, this::start);
            } catch (ActuatorException failure) {
                problems.add(
                        cause.error(failure.trouble().cause(), failure.trouble().cure()));
            } catch (UncheckedIOException failure) {
                problems.add(cause.error(
                        "cannot answer DNS queries on "
                                + Wire.at(post.at().address(), post.at().port())
                                        .toString()
                                        .substring(1) + " ("
                                + Throwables.getRootCause(failure).getMessage() + ")",
                        post.scope() == Scope.HOST
                                ? "free that port, or choose another with listen"
                                : "free that port in the container"));
            }
        });
        return problems;
    }

    private static Map<Post, Cause> posts(Inventory inventory, Desired desired) {
        Map<Post, Cause> posts = new LinkedHashMap<>();
        Optional.ofNullable(inventory.policy().host().dns())
                .ifPresent(dns -> posts.put(
                        new Post(Scope.HOST, new Flow.End(dns.address(), dns.port())), new Cause(null, dns.place())));
        Flow.End inContainer = new Flow.End(Resolver.NETMOOR.server(), Resolver.LISTENING_PORT);
        desired.scopes().forEach((scope, all) -> {
            if (scope instanceof Sandbox sandbox && !sandbox.isUnborn()) {
                for (Wanted wanted : all) {
                    if (wanted.resource() instanceof Resolver) {
                        posts.put(new Post(scope, inContainer), wanted.cause());
                    }
                }
            }
        });
        return posts;
    }

    private NameServer start(Post post) {
        if (thread == null) {
            thread = new MultiThreadIoEventLoopGroup(
                    1, new DefaultThreadFactory("dns", true), NioIoHandler.newFactory());
        }
        return post.scope() instanceof Sandbox sandbox
                ? NameServer.start(
                        thread.next(),
                        ContainerNetwork.enter(sandbox),
                        post.at(),
                        () -> directory.get().flatMap(names -> names.ofContainer(sandbox.id())))
                : NameServer.start(
                        thread.next(), null, post.at(), () -> directory.get().map(Directory::ofHost));
    }

    @Override
    public void close() {
        if (thread != null) {
            thread.shutdownGracefully(0, 1, TimeUnit.SECONDS).awaitUninterruptibly();
        }
    }
}

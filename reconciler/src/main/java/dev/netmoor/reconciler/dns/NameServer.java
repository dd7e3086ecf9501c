package dev.netmoor.reconciler.dns;

import static java.util.Objects.requireNonNull;

import dev.netmoor.actuators.api.ContainerNetwork;
import dev.netmoor.model.net.Flow;
import dev.netmoor.model.net.IpAddress;
import dev.netmoor.policies.dns.Zone;
import io.netty.bootstrap.ServerBootstrap;
import io.netty.channel.Channel;
import io.netty.channel.ChannelInitializer;
import io.netty.channel.EventLoop;
import io.netty.channel.group.ChannelGroup;
import io.netty.channel.group.DefaultChannelGroup;
import io.netty.channel.socket.nio.NioServerSocketChannel;
import io.netty.handler.timeout.ReadTimeoutHandler;
import java.io.UncheckedIOException;
import java.net.InetSocketAddress;
import java.nio.channels.DatagramChannel;
import java.nio.channels.ServerSocketChannel;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.xbill.DNS.Rcode;

/** Serves DNS over UDP and TCP for one container or for the host. */
final class NameServer implements AutoCloseable {
    private static final int MAX_CONNECTIONS = 64;
    private static final int IDLE_SECONDS = 10;
    private static final int ROTATED_NAMES = 64;

    private final EventLoop loop;
    private final @Nullable ContainerNetwork network;
    private final @Nullable OutsideResolver forwarder;
    private final Supplier<Optional<Zone>> zone;
    private final ChannelGroup channels;
    private final ReplyCache recent = new ReplyCache();

    /**
     * There is a counter for each question hash, so that paired A and AAAA queries do not always skip the same member.
     */
    private final int[] rotations = new int[ROTATED_NAMES];

    /**
     * The forwarder is null for the host's server. Closing the server closes the forwarder's network namespace handle.
     */
    private NameServer(EventLoop loop, @Nullable OutsideResolver forwarder, Supplier<Optional<Zone>> zone) {
        this.loop = loop;
        this.network = forwarder == null ? null : forwarder.network();
        this.forwarder = forwarder;
        this.zone = zone;
        this.channels = new DefaultChannelGroup(loop, true);
    }

    /** Throws {@link UncheckedIOException} if the port is taken. */
    static NameServer start(
            EventLoop loop, @Nullable OutsideResolver forwarder, Flow.End at, Supplier<Optional<Zone>> zone) {
        NameServer server = new NameServer(loop, forwarder, zone);
        try {
            server.listen(at.address(), DnsSockets.at(at.address(), at.port()));
            return server;
        } catch (RuntimeException failure) {
            server.close();
            throw failure;
        }
    }

    boolean hasUpstream() {
        return forwarder != null && forwarder.hasUpstreamInContainer();
    }

    private void listen(IpAddress address, InetSocketAddress at) {
        DatagramChannel datagrams =
                open(() -> DnsSockets.bound(DatagramChannel.open(DnsSockets.familyOf(address)), at));
        channels.add(loop.register(DatagramServer.on(datagrams, (message, client) -> serve(message, false, client)))
                .syncUninterruptibly()
                .channel());

        ServerSocketChannel streams =
                open(() -> DnsSockets.bound(ServerSocketChannel.open(DnsSockets.familyOf(address)), at));
        channels.add(new ServerBootstrap()
                .group(loop)
                .channelFactory(() -> new NioServerSocketChannel(streams))
                .childHandler(new ChannelInitializer<>() {
                    @Override
                    protected void initChannel(Channel stream) {
                        accept(stream);
                    }
                })
                .register()
                .syncUninterruptibly()
                .channel());
    }

    private <T> T open(DnsSockets.Opener<T> opener) {
        return DnsSockets.open(network, opener);
    }

    private void accept(Channel stream) {
        if (channels.size() > MAX_CONNECTIONS) {
            DnsSockets.close(stream);
            return;
        }
        channels.add(stream);
        DnsSockets.frame(stream);
        stream.pipeline().addLast(new ReadTimeoutHandler(IDLE_SECONDS));
        DnsSockets.receive(
                stream,
                (channel, message, sender) -> {
                    // A client that does not read its replies gets no further ones.
                    if (stream.isWritable()) {
                        serve(message, true, reply -> DnsSockets.send(stream, reply, null));
                    }
                },
                failure -> DnsSockets.close(stream));
    }

    @SuppressWarnings("FutureReturnValueIgnored")
    private void serve(byte[] message, boolean overTcp, Consumer<byte[]> client) {
        Optional<Zone> names = zone.get();
        Optional<byte[]> known = overTcp || names.isEmpty() ? Optional.empty() : recent.get(message, names.get());
        if (known.isPresent()) {
            client.accept(known.get());
        } else {
            Query.parse(message, overTcp)
                    .ifPresent(query -> replyTo(query, names).thenAccept(client));
        }
    }

    private CompletableFuture<byte[]> replyTo(Query query, Optional<Zone> names) {
        if (names.isEmpty()) {
            return CompletableFuture.completedFuture(query.failure(Rcode.SERVFAIL));
        }
        Optional<byte[]> own =
                query.answer(names.get(), rotations[Math.floorMod(query.questionHash(), rotations.length)]++);
        own.filter(reply -> !query.overTcp()).ifPresent(reply -> recent.put(query.wire(), reply));
        return own.map(CompletableFuture::completedFuture)
                .orElseGet(() -> requireNonNull(forwarder).resolve(query, names.get()));
    }

    /** The port is free when this method returns. */
    @Override
    public void close() {
        channels.close().awaitUninterruptibly();
        if (network != null) {
            loop.execute(network::close);
        }
    }
}

package dev.netmoor.reconciler.dns;

import com.google.common.base.Suppliers;
import dev.netmoor.actuators.api.ContainerNetwork;
import dev.netmoor.actuators.error.ActuatorException;
import dev.netmoor.model.net.IpAddress;
import io.netty.channel.Channel;
import io.netty.channel.EventLoop;
import io.netty.channel.FixedRecvByteBufAllocator;
import io.netty.channel.socket.nio.NioDatagramChannel;
import io.netty.channel.socket.nio.NioSocketChannel;
import java.io.IOException;
import java.nio.channels.DatagramChannel;
import java.nio.channels.SocketChannel;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.xbill.DNS.Rcode;

/**
 * Forwards one container's queries to name servers, from its own network namespace or from the host's. Only the event loop
 * may forward queries.
 */
@SuppressWarnings("FutureReturnValueIgnored")
final class DnsForwarder {
    private static final int DNS_PORT = 53;
    private static final int MAX_IN_FLIGHT = 256;
    private static final int MAX_DATAGRAM_BYTES = 4096;
    private static final Duration TIMEOUT = Duration.ofSeconds(2);

    private final EventLoop loop;
    private final @Nullable ContainerNetwork network;
    private final Supplier<List<IpAddress>> servers;
    private int inFlight;

    /** The network is null for the host's namespace. */
    DnsForwarder(EventLoop loop, @Nullable ContainerNetwork network, Supplier<List<IpAddress>> servers) {
        this.loop = loop;
        this.network = network;
        this.servers = Suppliers.memoizeWithExpiration(servers::get, Duration.ofSeconds(1));
    }

    /** The future never fails. If no server answers, the reply is SERVFAIL. */
    CompletableFuture<byte[]> forward(Query query) {
        CompletableFuture<byte[]> reply = CompletableFuture.completedFuture(query.failure(Rcode.SERVFAIL));
        inFlight++;
        for (IpAddress server : inFlight > MAX_IN_FLIGHT ? List.<IpAddress>of() : upstream()) {
            reply = reply.thenCompose(last -> isFinal(last)
                    ? CompletableFuture.completedFuture(last)
                    : CompletableFuture.completedFuture(server)
                            .thenCompose(next -> forward(next, query))
                            .exceptionally(silence -> last));
        }
        return reply.whenComplete((bytes, never) -> inFlight--);
    }

    /** These codes describe the server and not the name, so a resolver would try its next server. */
    private static boolean isFinal(byte[] reply) {
        int code = reply[3] & 0xf;
        return code != Rcode.SERVFAIL && code != Rcode.REFUSED && code != Rcode.NOTIMP;
    }

    /** Any thread may call this. */
    List<IpAddress> upstream() {
        try {
            return servers.get();
        } catch (ActuatorException unreadable) {
            return List.of();
        }
    }

    /** Each query has its own socket and thus a random source port, which makes replies hard to forge. */
    private CompletableFuture<byte[]> forward(IpAddress server, Query query) {
        CompletableFuture<byte[]> reply = new CompletableFuture<>();
        Channel channel = open(server, query.overTcp());
        DnsSockets.receive(
                channel,
                (from, message, sender) -> {
                    if (query.isAnsweredBy(message)) {
                        reply.complete(message);
                    }
                },
                reply::completeExceptionally);
        Future<?> timeout = loop.schedule(() -> DnsSockets.close(channel), TIMEOUT.toMillis(), TimeUnit.MILLISECONDS);
        channel.closeFuture().addListener(closed -> reply.completeExceptionally(new IOException("no reply")));
        loop.register(channel)
                .addListener(registered -> channel.connect(DnsSockets.at(server, DNS_PORT))
                        .addListener(connected -> {
                            if (connected.isSuccess()) {
                                DnsSockets.send(channel, query.wire(), null);
                            } else {
                                reply.completeExceptionally(connected.cause());
                            }
                        }));
        return reply.whenComplete((message, failure) -> {
            timeout.cancel(false);
            DnsSockets.close(channel);
        });
    }

    private Channel open(IpAddress server, boolean overTcp) {
        if (overTcp) {
            Channel stream = new NioSocketChannel(
                    DnsSockets.open(network, () -> SocketChannel.open(DnsSockets.familyOf(server))));
            DnsSockets.frame(stream);
            return stream;
        }
        Channel datagrams = new NioDatagramChannel(
                DnsSockets.open(network, () -> DatagramChannel.open(DnsSockets.familyOf(server))));
        datagrams.config().setRecvByteBufAllocator(new FixedRecvByteBufAllocator(MAX_DATAGRAM_BYTES));
        return datagrams;
    }
}

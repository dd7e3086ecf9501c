package dev.netmoor.reconciler.dns;

import com.google.common.net.InetAddresses;
import dev.netmoor.actuators.api.ContainerNetwork;
import dev.netmoor.model.net.Family;
import dev.netmoor.model.net.IpAddress;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufUtil;
import io.netty.buffer.Unpooled;
import io.netty.channel.Channel;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.SimpleChannelInboundHandler;
import io.netty.channel.socket.DatagramPacket;
import io.netty.handler.codec.LengthFieldBasedFrameDecoder;
import io.netty.handler.codec.LengthFieldPrepender;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetSocketAddress;
import java.net.StandardProtocolFamily;
import java.nio.channels.NetworkChannel;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Socket code that the server and the forwarder share. */
final class DnsSockets {
    private static final int MAX_MESSAGE_BYTES = 65_535;
    private static final int LENGTH_BYTES = 2;

    /** Opens a socket in some network namespace. */
    interface Opener<T> {
        T open() throws IOException;
    }

    /** Receives one complete message. The sender is null on TCP. */
    interface Receiver {
        void receive(Channel channel, byte[] message, @Nullable InetSocketAddress sender);
    }

    private DnsSockets() {}

    /** The network is null for the host's namespace. */
    static <T> T open(@Nullable ContainerNetwork network, Opener<T> opener) {
        return network == null ? unchecked(opener).get() : network.inside(unchecked(opener));
    }

    private static <T> Supplier<T> unchecked(Opener<T> opener) {
        return () -> {
            try {
                return opener.open();
            } catch (IOException failure) {
                throw new UncheckedIOException(failure);
            }
        };
    }

    /** Closes the socket if it cannot be bound. */
    static <T extends NetworkChannel> T bound(T socket, InetSocketAddress address) throws IOException {
        try {
            socket.bind(address);
            return socket;
        } catch (IOException taken) {
            socket.close();
            throw taken;
        }
    }

    static InetSocketAddress at(IpAddress address, int port) {
        return new InetSocketAddress(InetAddresses.forString(address.toString()), port);
    }

    static StandardProtocolFamily familyOf(IpAddress address) {
        return address.family() == Family.IPV4 ? StandardProtocolFamily.INET : StandardProtocolFamily.INET6;
    }

    static void frame(Channel stream) {
        stream.pipeline()
                .addLast(
                        new LengthFieldBasedFrameDecoder(
                                MAX_MESSAGE_BYTES + LENGTH_BYTES, 0, LENGTH_BYTES, 0, LENGTH_BYTES),
                        new LengthFieldPrepender(LENGTH_BYTES));
    }

    static void receive(Channel channel, Receiver receiver, Consumer<Throwable> onFailure) {
        channel.pipeline().addLast(new SimpleChannelInboundHandler<Object>() {
            @Override
            protected void channelRead0(ChannelHandlerContext context, Object message) {
                if (message instanceof DatagramPacket packet) {
                    receiver.receive(channel, ByteBufUtil.getBytes(packet.content()), packet.sender());
                } else {
                    receiver.receive(channel, ByteBufUtil.getBytes((ByteBuf) message), null);
                }
            }

            @Override
            public void exceptionCaught(ChannelHandlerContext context, Throwable failure) {
                onFailure.accept(failure);
            }
        });
    }

    /** Netty reports a failure to the channel's handlers, so the returned future can be ignored. */
    @SuppressWarnings("FutureReturnValueIgnored")
    static void send(Channel channel, byte[] message, @Nullable InetSocketAddress recipient) {
        ByteBuf bytes = Unpooled.wrappedBuffer(message);
        channel.writeAndFlush(recipient == null ? bytes : new DatagramPacket(bytes, recipient), channel.voidPromise());
    }

    @SuppressWarnings("FutureReturnValueIgnored")
    static void close(Channel channel) {
        channel.close();
    }
}

package dev.netmoor.it.lab;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.net.DatagramPacket;
import java.net.DatagramSocket;
import java.net.InetSocketAddress;
import java.time.Duration;

/** Sends datagrams from one source port to an echo server, so that they all use the same conntrack entry. */
public final class UdpFlow implements AutoCloseable {
    private static final Duration PROBE_WAIT = Duration.ofSeconds(1);

    private final DatagramSocket socket;
    private final InetSocketAddress server;

    UdpFlow(NetworkNamespace from, Ip address, int port) {
        socket = from.udpSocket(address);
        server = new InetSocketAddress(address.inet(), port);
    }

    /** Sends one datagram, and fails unless it is answered. */
    public EchoReply ask() {
        try {
            return exchange(Connection.ANSWER_WAIT);
        } catch (IOException e) {
            throw new AssertionError("UDP to " + server + ": " + ProbeResult.of(e), e);
        }
    }

    /** Sends one datagram, and waits a second at most. */
    public ProbeResult probe() {
        try {
            exchange(PROBE_WAIT);
            return ProbeResult.ANSWERED;
        } catch (IOException e) {
            return ProbeResult.of(e);
        }
    }

    @Override
    public void close() {
        socket.close();
    }

    private EchoReply exchange(Duration wait) throws IOException {
        if (!socket.isConnected()) {
            socket.connect(server);
        }
        socket.setSoTimeout((int) wait.toMillis());
        socket.send(new DatagramPacket(new byte[] {'?'}, 1));
        var reply = new DatagramPacket(new byte[512], 512);
        socket.receive(reply);
        return EchoReply.parse(new String(reply.getData(), 0, reply.getLength(), UTF_8));
    }
}

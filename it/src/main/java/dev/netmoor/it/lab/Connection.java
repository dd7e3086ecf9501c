package dev.netmoor.it.lab;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.BufferedReader;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStreamReader;
import java.net.InetSocketAddress;
import java.net.Socket;
import java.time.Duration;

/** An open TCP connection to a server of the lab. */
public final class Connection implements AutoCloseable {
    /** The timeout is long so that a busy machine is not mistaken for a broken path. */
    static final Duration ANSWER_WAIT = Duration.ofSeconds(5);

    private final Socket socket;
    private final BufferedReader lines;
    private final EchoReply answer;
    private int questions;

    Connection(NetworkNamespace from, Ip address, int port, Duration handshakeWait) throws IOException {
        socket = from.tcpSocket(address);
        try {
            Handshake.make(socket.getChannel(), new InetSocketAddress(address.inet(), port), handshakeWait);
            socket.setSoTimeout((int) ANSWER_WAIT.toMillis());
            lines = new BufferedReader(new InputStreamReader(socket.getInputStream(), UTF_8));
            answer = EchoReply.parse(readLine());
        } catch (IOException | AssertionError e) {
            socket.close();
            throw e;
        }
    }

    public EchoReply answer() {
        return answer;
    }

    /** Sends a line and returns whether it is echoed. If packets are dropped, this takes five seconds. */
    public boolean isAlive() {
        var question = "still alive? " + ++questions;
        try {
            socket.getOutputStream().write((question + "\n").getBytes(UTF_8));
            String echo;
            do {
                // Echoes of earlier questions may come late.
                echo = readLine();
            } while (!echo.equals(question));
            return true;
        } catch (IOException e) {
            return false;
        }
    }

    /** Sends two megabytes, and returns whether all of them came back. */
    public boolean carriesMuch() {
        var line = "x".repeat(64 * 1024);
        return Io.get(() -> {
            for (int sent = 0; sent < 32; sent++) {
                socket.getOutputStream().write((line + "\n").getBytes(UTF_8));
                if (!readLine().equals(line)) {
                    return false;
                }
            }
            return true;
        });
    }

    @Override
    public void close() {
        Io.run(socket::close);
    }

    private String readLine() throws IOException {
        var line = lines.readLine();
        if (line == null) {
            throw new EOFException("closed by the other end");
        }
        return line;
    }
}

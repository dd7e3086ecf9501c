package dev.netmoor.it.lab;

import static java.util.Objects.requireNonNull;

import com.google.common.util.concurrent.Futures;
import java.io.IOException;
import java.net.DatagramSocket;
import java.net.Socket;
import java.nio.channels.DatagramChannel;
import java.nio.channels.SocketChannel;
import java.nio.file.Path;
import java.util.concurrent.Callable;
import java.util.concurrent.FutureTask;

/** Opens sockets in another network namespace, so that a probe does not have to start a process. */
record NetworkNamespace(Path file) {
    private static final int CLONE_NEWNET = 0x40000000;
    private static final int O_CLOEXEC = 0x80000;

    Socket tcpSocket(Ip peer) {
        return inside(() -> SocketChannel.open(peer.family())).socket();
    }

    DatagramSocket udpSocket(Ip peer) {
        return inside(() -> DatagramChannel.open(peer.family())).socket();
    }

    /** Uses a throwaway thread for setns. The socket stays in the namespace in which it was opened. */
    private <T> T inside(Callable<T> open) {
        var task = new FutureTask<>(() -> {
            enter();
            return open.call();
        });
        new Thread(task, "in-namespace").start();
        return requireNonNull(Futures.getUnchecked(task));
    }

    private void enter() throws IOException {
        int descriptor = Libc.CALLS.open(file.toString(), O_CLOEXEC);
        try {
            if (descriptor < 0 || Libc.CALLS.setns(descriptor, CLONE_NEWNET) != 0) {
                throw new IOException("Cannot enter " + file + " (errno " + Libc.errno() + "). Is it still running?");
            }
        } finally {
            if (descriptor >= 0) {
                Libc.CALLS.close(descriptor);
            }
        }
    }
}

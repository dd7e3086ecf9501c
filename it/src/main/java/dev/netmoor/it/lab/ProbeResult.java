package dev.netmoor.it.lab;

import java.io.EOFException;
import java.io.IOException;
import java.net.ConnectException;
import java.net.PortUnreachableException;
import java.net.SocketTimeoutException;

public enum ProbeResult {
    ANSWERED,
    /** A reset, an ICMP "port unreachable", or a connection that was closed without an answer. */
    REFUSED,
    /** No route, or another ICMP error, such as a firewall's "prohibited". */
    UNREACHABLE,
    TIMED_OUT;

    static ProbeResult of(IOException failure) {
        if (failure instanceof SocketTimeoutException) {
            return TIMED_OUT;
        }
        var refused = failure instanceof ConnectException
                || failure instanceof PortUnreachableException
                || failure instanceof EOFException
                || String.valueOf(failure.getMessage()).contains("reset");
        return refused ? REFUSED : UNREACHABLE;
    }
}

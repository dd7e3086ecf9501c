package dev.netmoor.it.lab;

import java.net.Inet6Address;
import java.util.List;

/**
 * The host or the client. Both run the real machine's programs, and each is the other's default gateway. After a
 * scenario has run a command on either, the host is not reused.
 */
public abstract sealed class Machine extends Node permits Host, Client {
    Machine(HostNamespaces sandbox) {
        super(sandbox);
    }

    @Override
    public Output attempt(Object... command) {
        sandbox.markAltered();
        return inNamespace(command);
    }

    /** Starts a command in the background. Its output is shown under that name if the scenario fails. */
    public Job spawn(String name, Object... command) {
        sandbox.markAltered();
        return sandbox.spawn(name, namespaced(command));
    }

    /** Answers on these TCP and UDP ports, on every address. */
    public Job serve(Integer... ports) {
        return serveOn("::", ports);
    }

    /** Answers on these TCP and UDP ports, on one IPv4 address. */
    public Job serveOn(Ip address, Integer... ports) {
        return serveOn((address.inet() instanceof Inet6Address ? "" : "::ffff:") + address, ports);
    }

    private Job serveOn(String address, Integer... ports) {
        var command = List.of("env", "SERVE_ADDRESS=" + address, "serve", toString());
        var server = spawn(
                this + "-server",
                HostNamespaces.words(command, (Object[]) ports).toArray());
        awaitServing(server.pid(), List.of(ports));
        return server;
    }
}

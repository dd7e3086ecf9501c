package dev.netmoor.it.lab;

/** A second machine on the host's uplink, which represents the outside world. */
public final class Client extends Machine {
    Client(HostNamespaces sandbox) {
        super(sandbox);
    }

    @Override
    public Ip address() {
        return Ip.of("192.0.2.2");
    }

    @Override
    public Ip address6() {
        return Ip.of("2001:db8::2");
    }

    @Override
    String namespaceFile() {
        return "/run/lab/client";
    }

    @Override
    public String toString() {
        return "client";
    }
}

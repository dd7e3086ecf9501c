package dev.netmoor.it.lab;

import java.util.List;

/** A user-defined Docker network. It prints as its name. */
public final class Network {
    private final Dockerd dockerd;
    private final String name;

    Network(Dockerd dockerd, String name) {
        this.dockerd = dockerd;
        this.name = name;
    }

    /** Takes the options of {@code docker network connect}. */
    public void connect(Container container, Object... options) {
        dockerd.attempt(HostNamespaces.words(List.of("network", "connect", name, container.id()), options)
                        .toArray())
                .orFail();
        container.refresh();
    }

    public void disconnect(Container container) {
        dockerd.attempt("network", "disconnect", name, container.id()).orFail();
        container.refresh();
    }

    public void remove() {
        dockerd.attempt("network", "rm", name).orFail();
    }

    @Override
    public String toString() {
        return name;
    }
}

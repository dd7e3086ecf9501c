package dev.netmoor.it.lab;

import java.util.ArrayList;
import java.util.List;

/** A builder for a container. It can be started again to re-create a container that was removed. */
public final class ContainerSpec {
    private final HostNamespaces sandbox;
    private final Dockerd dockerd;
    private final String name;
    // PID 1 ignores SIGTERM unless it has a handler, which would make each stop take ten seconds.
    private final List<String> options = new ArrayList<>(List.of("--stop-signal=KILL", "--pull=never"));
    private String image = "busybox";
    private List<String> command = List.of();
    private List<Integer> ports = List.of();

    ContainerSpec(HostNamespaces sandbox, Dockerd dockerd, String name) {
        this.sandbox = sandbox;
        this.dockerd = dockerd;
        this.name = name;
    }

    public ContainerSpec label(String key, Object value) {
        return options("--label", key + "=" + value);
    }

    public ContainerSpec env(String key, Object value) {
        return options("--env", key + "=" + value);
    }

    /** Ports as EXPOSE writes them: 80, "53/udp", "7000-7002". */
    public ContainerSpec exposing(Object... exposed) {
        for (var port : exposed) {
            options("--expose", port);
        }
        return this;
    }

    public ContainerSpec on(Network network) {
        return options("--network", network);
    }

    /** Starts its command through bin/with-links. */
    public ContainerSpec withLinks() {
        return options(
                "--volume",
                HostNamespaces.CHECKOUT.resolve("bin/with-links") + ":/with-links:ro",
                "--entrypoint",
                "/with-links");
    }

    /** Any other options of {@code docker run}. */
    public ContainerSpec options(Object... words) {
        options.addAll(HostNamespaces.words(List.of(), words));
        return this;
    }

    public ContainerSpec image(String reference) {
        image = reference;
        return this;
    }

    /** Runs this instead of sleeping or serving. */
    public ContainerSpec command(Object... words) {
        command = HostNamespaces.words(List.of(), words);
        ports = List.of();
        return this;
    }

    /** Answers on these TCP and UDP ports, on every address. This does not expose them. */
    public ContainerSpec serving(Integer... served) {
        command = HostNamespaces.words(List.of("serve", name), (Object[]) served);
        ports = List.of(served);
        return this;
    }

    /** Returns when the container is running and its server listens. It does not wait for netmoor. */
    public Container start() {
        var container = new Container(sandbox, dockerd, dockerRun("--detach").orFail(), ports);
        container.awaitStarted();
        return container;
    }

    /** Runs it until its command ends, and removes it. */
    public Output runToEnd() {
        return dockerRun("--rm");
    }

    private Output dockerRun(String mode) {
        var run = new ArrayList<>(List.of("run", mode, "--name", name));
        run.addAll(options);
        run.add(image);
        run.addAll(command);
        return dockerd.attempt(run.toArray());
    }
}

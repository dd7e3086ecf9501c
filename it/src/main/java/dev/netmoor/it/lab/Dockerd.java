package dev.netmoor.it.lab;

import com.fasterxml.jackson.databind.JsonNode;
import com.google.common.collect.Streams;
import java.net.UnixDomainSocketAddress;
import java.nio.channels.Channels;
import java.nio.channels.SocketChannel;
import java.nio.file.Files;
import java.util.List;

/** A test host's Docker engine. containerd is a separate process, so containers can outlive dockerd. */
public final class Dockerd {
    private final HostNamespaces sandbox;
    private volatile boolean answering = true;

    Dockerd(HostNamespaces sandbox) {
        this.sandbox = sandbox;
    }

    /** Runs a docker command, whatever its exit status. */
    public Output attempt(Object... arguments) {
        return sandbox.run(HostNamespaces.words(List.of("docker"), arguments));
    }

    /**
     * Stops dockerd with SIGTERM. That also stops the containers, unless the host has {@link HostOption#LIVE_RESTORE}.
     */
    public void stop() {
        end("TERM");
    }

    public void kill() {
        end("KILL");
    }

    /** Starts dockerd with these options in addition to those from the host's {@link HostOption}s. */
    public void start(Object... options) {
        sandbox.run(HostNamespaces.words(List.of("start-dockerd"), options)).orFail();
        answering = true;
    }

    public void restart(Object... options) {
        stop();
        start(options);
    }

    /** Sends SIGSTOP to dockerd, so that its socket accepts connections but never answers. */
    public void freeze() {
        silence("STOP", pid());
    }

    public void thaw() {
        sandbox.signal("CONT", pid());
        answering = true;
    }

    boolean isAnswering() {
        return answering;
    }

    /** Asks the Engine API directly, which takes a fraction of the time that the docker command does. */
    JsonNode get(String path) {
        var response = Io.get(() -> {
            try (var channel = SocketChannel.open(UnixDomainSocketAddress.of(sandbox.outside("/run/docker.sock")))) {
                Channels.newOutputStream(channel).write(Response.request(path));
                return Response.read(Channels.newInputStream(channel));
            }
        });
        if (response.status() != 200) {
            throw new AssertionError("Docker answered GET " + path + " with " + response.body());
        }
        return response.json();
    }

    void removeContainersAndNetworks() {
        var containers = Streams.stream(get("/containers/json?all=1"))
                .map(each -> each.path("Id").asText())
                .toArray();
        if (containers.length > 0) {
            attempt(HostNamespaces.words(List.of("rm", "--force", "--volumes"), containers)
                            .toArray())
                    .orFail();
        }
        attempt("network", "prune", "--force").orFail();
    }

    private void end(String signal) {
        long pid = pid();
        silence(signal, pid);
        Eventually.await("dockerd ends").until(() -> !Files.exists(sandbox.outside("/proc/" + pid)));
    }

    private void silence(String signal, long pid) {
        sandbox.markAltered();
        answering = false;
        sandbox.signal(signal, pid);
    }

    private long pid() {
        return Long.parseLong(
                HostNamespaces.read(sandbox.outside("/run/docker.pid")).strip());
    }
}

package dev.netmoor.it.lab;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.MissingNode;
import com.google.common.base.Splitter;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;

/** A container on a test host. While dockerd is stopped or frozen, this class uses the last inspect result. */
public final class Container extends Node {
    private final Dockerd dockerd;
    private final String id;
    private final List<Integer> served;
    private volatile JsonNode lastInspected = MissingNode.getInstance();
    private volatile boolean bySandboxKey;

    Container(HostNamespaces sandbox, Dockerd dockerd, String id, List<Integer> served) {
        super(sandbox);
        this.dockerd = dockerd;
        this.id = id;
        this.served = served;
    }

    public String id() {
        return id;
    }

    public String name() {
        return inspect().path("Name").asText().substring(1);
    }

    public JsonNode inspect() {
        refresh();
        return lastInspected;
    }

    /** Makes later probes use the namespace that Docker created, even if the first thread has left it. */
    public Container enteredBySandboxKey() {
        bySandboxKey = true;
        return this;
    }

    /** Its address on its only network. */
    @Override
    public Ip address() {
        return address(onlyNetwork(), "IPAddress");
    }

    @Override
    public Ip address6() {
        return address(onlyNetwork(), "GlobalIPv6Address");
    }

    /** Its address on a {@link Network}, or on the one of that name, such as "bridge". */
    public Ip addressOn(Object network) {
        return address(networks().path(network.toString()), "IPAddress");
    }

    public Ip address6On(Object network) {
        return address(networks().path(network.toString()), "GlobalIPv6Address");
    }

    /** Runs a command inside the container, with {@code docker exec}. */
    @Override
    public Output attempt(Object... command) {
        return dockerd.attempt(
                HostNamespaces.words(List.of("exec", id), command).toArray());
    }

    /** Runs one of the host's programs in the container's network namespace, with all privileges and without Docker. */
    public String execFromHost(Object... command) {
        return inNamespace(command).orFail();
    }

    /** Connects to a name as a program in the container would, and fails unless it is answered. */
    public EchoReply connect(String hostName, int port) {
        return EchoReply.parse(exec("timeout", Connection.ANSWER_WAIT.toSeconds(), "nc", hostName, port));
    }

    /** Returns the path at which this JVM can read a file of the running container, even without dockerd. */
    public Path file(String absolutePath) {
        return sandbox.outside("/proc/" + pid() + "/root" + absolutePath);
    }

    /** Returns the text of a file in the container, or an empty string if the file does not exist. */
    public String read(String absolutePath) {
        return HostNamespaces.read(file(absolutePath));
    }

    /** The environment of its first process. */
    public Map<String, String> environment() {
        return variablesIn(HostNamespaces.read(sandbox.outside("/proc/" + pid() + "/environ")));
    }

    /** Returns the variables that the container's shell gets by sourcing /dev/netmoor/env. */
    public Map<String, String> linkVariables() {
        var variables = variablesIn(exec("env", "-i", "sh", "-ec", ". /dev/netmoor/env; env -0"));
        variables.keySet().removeAll(Set.of("PATH", "PWD", "SHLVL", "_"));
        return variables;
    }

    /** Its standard output, then its standard error. */
    public String logs() {
        var logs = dockerd.attempt("logs", id);
        return logs.out() + logs.err();
    }

    public int awaitExit() {
        return Integer.parseInt(dockerd.attempt("wait", id).orFail());
    }

    public void stop() {
        dockerd.attempt("stop", id).orFail();
    }

    public void start() {
        dockerd.attempt("start", id).orFail();
        awaitStarted();
    }

    public void restart() {
        dockerd.attempt("restart", id).orFail();
        awaitStarted();
    }

    public void remove() {
        dockerd.attempt("rm", "--force", id).orFail();
    }

    /** The container's server still answers with the old name afterwards. */
    public void rename(String name) {
        dockerd.attempt("rename", id, name).orFail();
        refresh();
    }

    /**
     * Waits until the container's server listens. A scenario needs this only after Docker has restarted the container.
     */
    public void awaitStarted() {
        refresh();
        if (!served.isEmpty()) {
            awaitServing(pid(), served);
        }
    }

    @Override
    public String toString() {
        return lastInspected.path("Name").asText("/" + id).substring(1);
    }

    @Override
    String namespaceFile() {
        return bySandboxKey
                ? inspect().at("/NetworkSettings/SandboxKey").asText().replaceFirst("^/var/run/", "/run/")
                : "/proc/" + pid() + "/ns/net";
    }

    void refresh() {
        if (dockerd.isAnswering()) {
            lastInspected = dockerd.get("/containers/" + id + "/json");
        }
    }

    private long pid() {
        long pid = inspect().at("/State/Pid").asLong();
        if (pid == 0) {
            throw new AssertionError(this + " is not running. It said: " + logs());
        }
        return pid;
    }

    private JsonNode networks() {
        return inspect().at("/NetworkSettings/Networks");
    }

    private JsonNode onlyNetwork() {
        var networks = networks();
        if (networks.size() != 1) {
            throw new IllegalStateException(this + " is on " + networks.size() + " networks. Use addressOn(network).");
        }
        return networks.iterator().next();
    }

    private Ip address(JsonNode network, String field) {
        var address = network.path(field).asText();
        if (address.isEmpty()) {
            throw new AssertionError(this + " has no " + field + " there: " + networks());
        }
        return Ip.of(address);
    }

    private static Map<String, String> variablesIn(String block) {
        return new TreeMap<>(Splitter.on('\0')
                .omitEmptyStrings()
                .withKeyValueSeparator(Splitter.on('=').limit(2))
                .split(block));
    }
}

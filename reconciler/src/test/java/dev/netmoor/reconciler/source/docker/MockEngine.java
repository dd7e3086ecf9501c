package dev.netmoor.reconciler.source.docker;

import com.fasterxml.jackson.databind.node.ObjectNode;
import com.google.common.util.concurrent.Uninterruptibles;
import dev.netmoor.reconciler.source.docker.SocketServer.Exchange;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Path;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Queue;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Consumer;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Mocks the part of the Engine API that netmoor uses, for the faults and releases that the lab cannot provide. */
final class MockEngine implements AutoCloseable {
    private static final Pattern VERSIONED = Pattern.compile("/v1\\.([0-9]+)(/[^?]*).*");
    private static final String NOT_FOUND = "{\"message\": \"no such thing\"}";

    private final Path socket;
    private final Map<String, ObjectNode> containers = new ConcurrentHashMap<>();
    private final Map<String, SocketServer.Handler> overrides = new ConcurrentHashMap<>();
    private final Queue<String> requests = new ConcurrentLinkedQueue<>();
    private final Set<Exchange> subscribers = new HashSet<>();
    private final AtomicInteger pids = new AtomicInteger(100);
    private volatile DockerRelease release;
    private SocketServer server;

    MockEngine(Path directory) {
        socket = directory.resolve("engine.sock");
    }

    void start(DockerRelease running) throws IOException {
        release = running;
        server = new SocketServer(socket, this::handle);
    }

    URI host() {
        return URI.create("unix://" + socket);
    }

    /** Starts or restarts a container without sending an event, and returns its PID. */
    int run(String name, Consumer<ObjectNode> edit) {
        int pid = pids.incrementAndGet();
        ObjectNode container = release.running(name, pid);
        edit.accept(container);
        containers.put(DockerRelease.idOf(name), container);
        return pid;
    }

    int run(String name) {
        return run(name, container -> {});
    }

    void remove(String name) {
        containers.remove(DockerRelease.idOf(name));
    }

    void emit(String action, String name) {
        stream(release.event(action, name) + "\n");
    }

    /** Sends the text to every subscriber. An empty text ends their streams. */
    synchronized void stream(String text) {
        for (Exchange subscriber : List.copyOf(subscribers)) {
            try {
                subscriber.chunk(text);
            } catch (IOException left) {
                subscribers.remove(subscriber);
            }
        }
    }

    void hangOn(String partOfPath) {
        overrides.put(partOfPath, (path, exchange) -> {});
    }

    void answer(String partOfPath, int status, String body) {
        overrides.put(partOfPath, (path, exchange) -> exchange.reply(status, "", body));
    }

    /** Holds the matching requests until the given number are waiting, and then answers them all. */
    void gather(String partOfPath, int count) {
        CountDownLatch crowd = new CountDownLatch(count);
        overrides.put(partOfPath, (path, exchange) -> {
            crowd.countDown();
            Uninterruptibles.awaitUninterruptibly(crowd);
            serve(path, exchange);
        });
    }

    void recover() {
        overrides.clear();
    }

    List<String> requests(String partOfPath) {
        return requests.stream().filter(path -> path.contains(partOfPath)).toList();
    }

    int connections() {
        return server.connections();
    }

    private void handle(String path, Exchange exchange) throws IOException {
        requests.add(path);
        for (Map.Entry<String, SocketServer.Handler> override : overrides.entrySet()) {
            if (path.contains(override.getKey())) {
                override.getValue().handle(path, exchange);
                return;
            }
        }
        serve(path, exchange);
    }

    private void serve(String path, Exchange exchange) throws IOException {
        Matcher versioned = VERSIONED.matcher(path);
        int api = versioned.matches() ? Integer.parseInt(versioned.group(1)) : 0;
        if (path.equals("/_ping")) {
            exchange.reply(200, "Api-Version: 1." + release.newestApi + "\r\n", "OK");
        } else if (api < release.oldestApi || api > release.newestApi) {
            exchange.reply(400, "", "{\"message\": \"this API version is not supported\"}");
        } else if (versioned.group(2).equals("/events")) {
            subscribe(exchange);
        } else {
            Object found = find(versioned.group(2));
            exchange.reply(
                    found == null ? 404 : 200,
                    "Content-Type: application/json\r\n",
                    Objects.toString(found, NOT_FOUND));
        }
    }

    private synchronized void subscribe(Exchange exchange) throws IOException {
        exchange.beginStream();
        subscribers.add(exchange);
    }

    private Object find(String path) {
        return switch (path) {
            case "/version" -> release.about();
            case "/info" -> "{\"DockerRootDir\": \"/data\"}";
            case "/networks" -> List.of(release.network());
            case "/images/sha256:1234/json" -> release.image();
            case "/containers/json" ->
                containers.values().stream().map(release::summaryOf).toList();
            default -> containers.get(path.split("/")[2]);
        };
    }

    @Override
    public void close() throws IOException {
        if (server != null) {
            server.close();
        }
    }
}

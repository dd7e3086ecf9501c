package dev.netmoor.reconciler.floor;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.github.dockerjava.transport.DockerHttpClient;
import com.github.dockerjava.zerodep.ZerodepDockerHttpClient;
import io.micrometer.prometheusmetrics.PrometheusConfig;
import io.micrometer.prometheusmetrics.PrometheusMeterRegistry;
import io.vertx.core.Vertx;
import io.vertx.core.VertxOptions;
import io.vertx.core.net.SocketAddress;
import io.vertx.ext.web.Router;
import java.io.IOException;
import java.net.URI;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.PreparedStatement;
import java.sql.SQLException;
import java.sql.Statement;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.CopyOnWriteArrayList;
import jnr.ffi.LibraryLoader;
import jnr.ffi.Pointer;
import org.yaml.snakeyaml.Yaml;
import picocli.CommandLine;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;
import reactor.core.scheduler.Scheduler;
import reactor.core.scheduler.Schedulers;

/**
 * The floor of the idle benchmark: a daemon that has netmoor's libraries and none of its code. It stores and publishes each
 * container, serves status and metrics, and makes the periodic reads of docs/failures.md. It compares nothing.
 */
@CommandLine.Command(name = "daemon")
public final class IdleFloor implements Callable<Integer> {
    public interface Libc {
        int open(String path, int flags);

        int close(int descriptor);

        int setns(int descriptor, int type);

        int socket(int domain, int type, int protocol);

        long send(int socket, byte[] message, long length, int flags);

        long recv(int socket, ByteBuffer buffer, long length, int flags);
    }

    public interface Nftables {
        Pointer nft_ctx_new(int flags);

        int nft_run_cmd_from_buffer(Pointer context, String commands);
    }

    private record Followed(String name, List<Path> files, Sockets sockets) {}

    /** The netlink sockets of one network namespace. */
    private record Sockets(int route, int netfilter) {}

    private static final int ROUTE = 0;
    private static final int SOCK_DIAG = 4;
    private static final int NETFILTER = 12;
    private static final int SOCK_DIAG_BY_FAMILY = 20;
    private static final List<Integer> LINKS_ADDRESSES_ROUTES_NEIGHBORS = List.of(18, 22, 26, 30);
    private static final int NEIGHBORS = 30;
    private static final byte AF_BRIDGE = 7;
    private static final int TABLES = 0xa01;
    private static final List<Integer> CHAINS_RULES_SETS = List.of(0xa04, 0xa07, 0xa0a);
    private static final int DUMP_REQUEST = 0x301;
    private static final int ERROR = 2;
    private static final int FIRST_DATA_TYPE = 16;
    private static final Path DEVICE_OPTION = Path.of("/proc/sys/net/ipv4/conf/docker0/route_localnet");

    @CommandLine.Parameters(index = "1")
    private Path policy;

    @CommandLine.Parameters(index = "2")
    private Path directory;

    private final ObjectMapper json = new ObjectMapper();
    private final DockerHttpClient docker = new ZerodepDockerHttpClient.Builder()
            .dockerHost(URI.create("unix:///run/docker.sock"))
            .build();
    private final Libc libc = LibraryLoader.create(Libc.class).load("c");
    private final Nftables nftables = LibraryLoader.create(Nftables.class).load("libnftables.so.1");
    private final Pointer context = nftables.nft_ctx_new(0);
    private final PrometheusMeterRegistry metrics = new PrometheusMeterRegistry(PrometheusConfig.DEFAULT);
    private final Scheduler loop = Schedulers.newSingle("loop");
    private final ByteBuffer reply = ByteBuffer.allocateDirect(1 << 16).order(ByteOrder.nativeOrder());
    private final List<Followed> containers = new CopyOnWriteArrayList<>();

    @CommandLine.Parameters(index = "0")
    String command;

    public static void main(String[] arguments) {
        System.exit(new CommandLine(new IdleFloor()).execute(arguments));
    }

    @Override
    public Integer call() throws IOException, SQLException {
        new Yaml().load(Files.readString(policy));
        change(
                "add table inet floor; add map inet floor ports { type inet_service : ipv4_addr; }; flush map inet floor ports");
        try (Connection store = DriverManager.getConnection("jdbc:sqlite:" + directory.resolve("floor.db"));
                Statement statement = store.createStatement();
                DockerHttpClient.Response events = get("/events?filters=%7B%22event%22:%5B%22start%22%5D%7D")) {
            statement.executeUpdate("pragma journal_mode = wal; create table if not exists stored (body)");
            serve();
            poll();
            json.readerFor(JsonNode.class)
                    .<JsonNode>readValues(events.getBody())
                    .forEachRemaining(event -> Mono.fromCallable(() -> follow(event, store))
                            .subscribeOn(loop)
                            .block());
        }
        return 0;
    }

    private void serve() {
        Vertx vertx = Vertx.vertx(new VertxOptions().setEventLoopPoolSize(1).setBlockedThreadCheckInterval(60_000));
        Router router = Router.router(vertx);
        router.get("/metrics").handler(request -> request.end(metrics.scrape()));
        router.get("/status")
                .handler(request -> request.end(
                        json.valueToTree(containers.stream().map(Followed::name).toList())
                                .toString()));
        vertx.createHttpServer()
                .requestHandler(router)
                .listen(SocketAddress.domainSocketAddress(
                        directory.resolve("floor.sock").toString()))
                .await();
    }

    private void poll() {
        int sockets = netlink(SOCK_DIAG);
        Sockets host = openSockets();
        every(2000, () -> Files.getLastModifiedTime(policy));
        every(1000, () -> {
            for (int family : new int[] {2, 10}) {
                dump(
                        sockets,
                        SOCK_DIAG_BY_FAMILY,
                        struct(56).put((byte) family).put((byte) 6).putInt(4, 1 << 10));
                dump(
                        sockets,
                        SOCK_DIAG_BY_FAMILY,
                        struct(56).put((byte) family).put((byte) 17).putInt(4, 1 << 7));
            }
            return Files.readAllBytes(DEVICE_OPTION);
        });
        every(15_000, () -> List.of(read("/networks"), read("/containers/json?all=1")));
        every(30_000, () -> {
            readNamespace(host);
            CHAINS_RULES_SETS.forEach(type -> dump(host.netfilter(), type, struct(4)));
            for (Followed container : containers) {
                readNamespace(container.sockets());
                for (Path file : container.files()) {
                    if (Files.exists(file)) {
                        Files.readAllBytes(file);
                    }
                }
            }
            metrics.counter("passes").increment();
            return containers;
        });
    }

    private void readNamespace(Sockets sockets) {
        LINKS_ADDRESSES_ROUTES_NEIGHBORS.forEach(type -> dump(sockets.route(), type, struct(16)));
        dump(sockets.route(), NEIGHBORS, struct(12).put(AF_BRIDGE));
        dump(sockets.netfilter(), TABLES, struct(4));
    }

    private void every(int milliseconds, Callable<?> read) {
        Flux.interval(Duration.ofMillis(milliseconds), loop)
                .onBackpressureDrop()
                .concatMap(tick -> Mono.fromCallable(read))
                .subscribe(result -> {}, failure -> {
                    failure.printStackTrace();
                    System.exit(1);
                });
    }

    private boolean follow(JsonNode event, Connection store) throws IOException, SQLException {
        JsonNode container = read("/containers/" + event.at("/Actor/ID").asText() + "/json");
        try (PreparedStatement insert = store.prepareStatement("insert into stored values (?)")) {
            insert.setString(1, container.toString());
            insert.executeUpdate();
        }
        change("add element inet floor ports { %d : %s }"
                .formatted(
                        containers.size() + 1,
                        container
                                .at("/NetworkSettings/Networks/bridge/IPAddress")
                                .asText()));
        metrics.counter("starts").increment();

        String process = "/proc/" + container.at("/State/Pid").asInt();
        List<Path> files = new ArrayList<>();
        List.of("HostsPath", "ResolvConfPath")
                .forEach(field -> files.add(Path.of(container.path(field).asText())));
        List.of("env", "status").forEach(name -> files.add(Path.of(process, "root/dev/netmoor", name)));
        enter(process + "/ns/net");
        Sockets sockets = openSockets();
        enter("/proc/self/ns/net");
        return containers.add(new Followed(container.path("Name").asText(), files, sockets));
    }

    private void enter(String namespace) {
        int descriptor = libc.open(namespace, 0);
        require(libc.setns(descriptor, 0) == 0, "enter " + namespace);
        libc.close(descriptor);
    }

    private Sockets openSockets() {
        return new Sockets(netlink(ROUTE), netlink(NETFILTER));
    }

    private int netlink(int protocol) {
        return libc.socket(16, 3, protocol);
    }

    private void dump(int socket, int type, ByteBuffer body) {
        int length = 16 + body.capacity();
        byte[] request = struct(length)
                .putInt(length)
                .putShort((short) type)
                .putShort((short) DUMP_REQUEST)
                .putLong(0)
                .put(body.clear())
                .array();
        require(libc.send(socket, request, length, 0) == length, "send a request");
        for (boolean done = false; !done; ) {
            long size = libc.recv(socket, reply, reply.capacity(), 0);
            require(size > 0, "read a dump");
            for (int at = 0; at < size; at += (reply.getInt(at) + 3) & ~3) {
                require(reply.getShort(at + 4) != ERROR, "make a dump");
                done |= reply.getShort(at + 4) < FIRST_DATA_TYPE;
            }
        }
    }

    private void change(String commands) {
        require(nftables.nft_run_cmd_from_buffer(context, commands) == 0, commands);
    }

    private JsonNode read(String path) throws IOException {
        try (DockerHttpClient.Response response = get(path)) {
            return json.readTree(response.getBody());
        }
    }

    private DockerHttpClient.Response get(String path) {
        return docker.execute(DockerHttpClient.Request.builder()
                .method(DockerHttpClient.Request.Method.GET)
                .path(path)
                .build());
    }

    private static ByteBuffer struct(int size) {
        return ByteBuffer.allocate(size).order(ByteOrder.nativeOrder());
    }

    private static void require(boolean worked, String purpose) {
        if (!worked) {
            throw new IllegalStateException("cannot " + purpose);
        }
    }
}

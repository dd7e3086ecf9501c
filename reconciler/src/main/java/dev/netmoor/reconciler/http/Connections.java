package dev.netmoor.reconciler.http;

import io.vertx.core.http.HttpConnection;
import io.vertx.core.http.HttpServerRequest;
import io.vertx.core.net.impl.ConnectionBase;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.stream.Stream;

/**
 * Limits the connections of one server, each of which serves one request. At the limit, a new connection evicts the
 * oldest idle one, or else the oldest that is not a stream, so idle clients cannot lock others out. Only the event loop
 * uses this class.
 */
final class Connections {
    private enum Stage {
        IDLE,
        REQUESTED,
        STREAMING
    }

    private final Limits limits;
    private final Map<HttpConnection, Stage> open = new LinkedHashMap<>();

    Connections(Limits limits) {
        this.limits = limits;
    }

    Limits limits() {
        return limits;
    }

    void admit(HttpConnection connection) {
        if (open.size() >= limits.connections()) {
            in(Stage.IDLE).findFirst().or(() -> in(Stage.REQUESTED).findFirst()).ifPresent(this::drop);
        }
        open.put(connection, Stage.IDLE);
        connection.closeHandler(closed -> open.remove(connection));
    }

    /** Returns false for a pipelined request. It is never answered, because the connection closes after the first. */
    boolean isFirst(HttpServerRequest request) {
        return open.replace(request.connection(), Stage.IDLE, Stage.REQUESTED);
    }

    boolean admitStream(HttpServerRequest request) {
        return in(Stage.STREAMING).count() < limits.streams()
                && open.replace(request.connection(), Stage.REQUESTED, Stage.STREAMING);
    }

    private Stream<HttpConnection> in(Stage stage) {
        return open.entrySet().stream()
                .filter(entry -> entry.getValue() == stage)
                .map(Map.Entry::getKey);
    }

    /** Vert.x's own close waits until the client has read all pending data, which may never happen. */
    @SuppressWarnings("FutureReturnValueIgnored")
    private void drop(HttpConnection connection) {
        open.remove(connection);
        ((ConnectionBase) connection).channelHandlerContext().close();
    }
}

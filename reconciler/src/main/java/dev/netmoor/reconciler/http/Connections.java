package dev.netmoor.reconciler.http;

import io.vertx.core.http.HttpConnection;
import io.vertx.core.http.HttpServerRequest;
import io.vertx.core.net.impl.ConnectionBase;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.stream.Stream;

/**
 * Bounds the connections of one server. Each serves one request. When all places are taken, a newcomer displaces the
 * oldest that has asked nothing, or else the oldest that is not a stream, so idlers cannot lock others out. Used on the
 * event loop only.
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

    /** False for a request that was sent behind another. It is never answered, as the connection ends with the first. */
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

    /** Vert.x's own close waits until the client has taken all that was written, which may be never. */
    @SuppressWarnings("FutureReturnValueIgnored")
    private void drop(HttpConnection connection) {
        open.remove(connection);
        ((ConnectionBase) connection).channelHandlerContext().close();
    }
}

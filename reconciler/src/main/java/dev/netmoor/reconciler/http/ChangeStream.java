package dev.netmoor.reconciler.http;

import dev.netmoor.model.text.BadInputException;
import dev.netmoor.model.text.Text;
import dev.netmoor.reconciler.api.Json;
import io.vertx.core.Context;
import io.vertx.ext.web.RoutingContext;
import java.time.Duration;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.atomic.AtomicBoolean;

/**
 * Sends changes to one client as server-sent events. At most one write is in flight, however slowly the client reads.
 */
final class ChangeStream {
    static final String TYPE = "text/event-stream";
    private static final int CHARACTERS_AT_ONCE = 32 * 1024;

    private final RoutingContext request;
    private final Context context;
    private final ChangeFeed feed;
    private final AtomicBoolean woken = new AtomicBoolean();
    private long nextId;
    private boolean writing;

    /** Throws {@link BadInputException} if Last-Event-ID is not a number. */
    ChangeStream(RoutingContext request, ChangeFeed feed) {
        this.request = request;
        this.context = request.vertx().getOrCreateContext();
        this.feed = feed;
        String last = Objects.requireNonNullElse(request.request().getHeader("Last-Event-ID"), "");
        if (!last.matches("[0-9]{0,18}")) {
            throw new BadInputException(
                    "Last-Event-ID " + Text.quoted(last) + " is not the id of a change",
                    "send the id of the last event that you got, or leave the header out");
        }
        nextId = last.isEmpty() ? feed.window().firstId() : Long.parseLong(last) + 1;
    }

    void start(Duration heartbeatEvery) {
        Responses.head(request, 200, TYPE)
                .putHeader("X-Accel-Buffering", "no") // nginx would otherwise buffer the events.
                .setChunked(true);
        Runnable unsubscribe = feed.subscribe(this::wake);
        long heartbeat = request.vertx().setPeriodic(heartbeatEvery.toMillis(), timer -> write(":\n\n"));
        request.addEndHandler(ended -> {
            unsubscribe.run();
            request.vertx().cancelTimer(heartbeat);
        });
        write("retry: 2000\n\n");
    }

    private void wake() {
        if (woken.compareAndSet(false, true)) {
            context.runOnContext(ignored -> {
                woken.set(false);
                catchUp();
            });
        }
    }

    private void catchUp() {
        if (writing) {
            return;
        }
        ChangeFeed.Window window = feed.window();
        StringBuilder events = new StringBuilder();
        if (nextId < window.firstId() || nextId > window.nextId()) {
            nextId = window.firstId();
            events.append(event(nextId - 1, "gap", Map.of()));
        }
        for (; nextId < window.nextId() && events.length() < CHARACTERS_AT_ONCE; nextId++) {
            events.append(event(nextId, "change", window.changes().get((int) (nextId - window.firstId()))));
        }
        if (!events.isEmpty()) {
            write(events.toString());
        }
    }

    private static String event(long id, String type, Object data) {
        return "id: " + id + "\nevent: " + type + "\ndata: " + Json.line(data) + "\n\n";
    }

    private void write(String text) {
        if (!writing && !request.response().closed()) {
            writing = true;
            request.response().write(text).onSuccess(taken -> {
                writing = false;
                wake();
            });
        }
    }
}

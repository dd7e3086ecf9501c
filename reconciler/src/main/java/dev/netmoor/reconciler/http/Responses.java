package dev.netmoor.reconciler.http;

import dev.netmoor.actuators.error.ActuatorException;
import dev.netmoor.model.text.BadInputException;
import dev.netmoor.model.text.Text;
import dev.netmoor.reconciler.api.ErrorView;
import dev.netmoor.store.StoreException;
import io.vertx.core.Context;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.http.HttpServerResponse;
import io.vertx.ext.web.RoutingContext;
import java.time.Duration;
import java.util.concurrent.TimeoutException;
import java.util.function.Function;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import reactor.core.Disposable;
import reactor.core.publisher.Mono;
import reactor.core.scheduler.Scheduler;
import reactor.core.scheduler.Schedulers;

/** Turns results and failures into HTTP responses. */
final class Responses {
    private static final Logger LOG = LoggerFactory.getLogger(Responses.class);
    private static final Duration TIMEOUT = Duration.ofSeconds(60);
    private static final int BYTES_AT_ONCE = 64 * 1024;
    private static final String CONTENT_POLICY =
            "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; "
                    + "connect-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'; "
                    + "require-trusted-types-for 'script'; trusted-types 'none'";

    /** All responses are built on this thread, so clients use at most one core and never block the loop or Vert.x. */
    private static final Scheduler WRITER = Schedulers.newSingle("replies", true);

    private Responses() {}

    static void text(RoutingContext request, int status, String line) {
        send(request, status, ResponseBody.of("text/plain", line + "\n"));
    }

    static void error(RoutingContext request, int status, String cause, String cure) {
        send(request, status, ResponseBody.json(new ErrorView(cause, cure)));
    }

    /** Responds when the result arrives. If the client disconnects first, the work is cancelled. */
    static <T> void later(RoutingContext request, Mono<T> result, Function<T, ResponseBody> toDocument) {
        Context context = request.vertx().getOrCreateContext();
        Disposable work = result.timeout(TIMEOUT)
                .publishOn(WRITER)
                .map(toDocument)
                .switchIfEmpty(Mono.error(TimeoutException::new))
                .subscribe(
                        document -> context.runOnContext(ignored -> sendIfNew(request, document)),
                        failure -> context.runOnContext(ignored -> failed(request, failure)));
        request.addEndHandler(ended -> work.dispose());
    }

    static void failed(RoutingContext request, Throwable failure) {
        if (failure instanceof BadInputException bad) {
            error(request, 400, bad.reason(), bad.cure());
        } else if (failure instanceof NoSuchContainerException unknown) {
            error(
                    request,
                    404,
                    "there is no container named " + Text.quoted(unknown.name()),
                    "see the names with docker ps -a");
        } else if (failure instanceof FlowRoutes.NoSuchFlowException) {
            error(request, 404, "there is no flow with that ID", "see the IDs at /v1/flows");
        } else if (failure instanceof StoreException store) {
            error(request, 507, store.detail().cause(), store.detail().cure());
        } else if (failure instanceof ActuatorException kernel) {
            error(request, 503, kernel.detail().cause(), kernel.detail().cure());
        } else if (failure instanceof TimeoutException) {
            error(
                    request,
                    503,
                    "the daemon is still waiting for Docker, or is busy",
                    "see netmoor status, and try again");
        } else if (!request.response().closed()) {
            LOG.error("unexpected failure", failure);
            error(request, 500, "netmoor failed unexpectedly", "report this bug, with the log");
        }
    }

    /** Sets the status and the headers that every response has. */
    static HttpServerResponse head(RoutingContext request, int status, String type) {
        return request.response()
                .setStatusCode(status)
                .putHeader("Content-Type", type + "; charset=utf-8")
                .putHeader("Connection", "close")
                .putHeader("Cache-Control", "no-store")
                .putHeader("Content-Security-Policy", CONTENT_POLICY)
                .putHeader("Cross-Origin-Resource-Policy", "same-origin")
                .putHeader("X-Content-Type-Options", "nosniff");
    }

    private static void sendIfNew(RoutingContext request, ResponseBody document) {
        request.response().putHeader("ETag", document.etag());
        if (document.etag().equals(request.request().getHeader("If-None-Match"))) {
            send(request, 304, ResponseBody.of(document.type(), ""));
        } else {
            send(request, 200, document);
        }
    }

    private static void send(RoutingContext request, int status, ResponseBody document) {
        if (!request.response().closed() && !request.response().headWritten()) {
            document.headers().forEach(request.response()::putHeader);
            head(request, status, document.type())
                    .putHeader(
                            "Content-Length", Integer.toString(document.bytes().length()));
            sendFrom(request, document.bytes(), 0);
        }
    }

    /** Writes one chunk at a time, so that a slow client holds only a chunk and not a copy of the whole body. */
    private static void sendFrom(RoutingContext request, Buffer bytes, int start) {
        int end = Math.min(bytes.length(), start + BYTES_AT_ONCE);
        HttpServerResponse response = request.response();
        if (end == bytes.length()) {
            response.end(bytes.slice(start, end))
                    .onComplete(sent -> request.request().connection().close());
        } else {
            response.write(bytes.slice(start, end))
                    .onSuccess(taken -> request.vertx().runOnContext(ignored -> sendFrom(request, bytes, end)));
        }
    }
}

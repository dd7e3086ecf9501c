package dev.netmoor.reconciler.http;

import dev.netmoor.reconciler.loop.Report;
import io.vertx.core.Vertx;
import io.vertx.core.http.HttpMethod;
import io.vertx.ext.web.Router;
import io.vertx.ext.web.RoutingContext;
import java.time.Duration;
import java.util.function.Consumer;
import reactor.core.publisher.Mono;

/** Builds each server's router. Routes are added in the order that they are matched. */
record Routes(Vertx vertx, Backend backend, Connections connections) {
    private static final Duration LOOP_TIMEOUT = Duration.ofSeconds(4);

    Router onTcp(TcpEndpoint endpoint) {
        Router router = withErrorReplies();
        router.route().handler(endpoint::checkHostAndMethod);
        new PublicRoutes(backend).addTo(router);
        router.route().handler(endpoint::authorize);
        new StatusRoutes(backend, latestReport(), connections).addTo(router);
        new FlowRoutes(backend, backend.flows()).addTo(router);
        return router;
    }

    Router onControlSocket() {
        Router router = withErrorReplies();
        new ControlRoutes(backend).addTo(router);
        new PublicRoutes(backend).addTo(router);
        // The status must still be served when the loop is stuck, so it falls back to the latest report.
        Mono<Report> reports = backend.freshReport().timeout(LOOP_TIMEOUT, latestReport());
        StatusRoutes status = new StatusRoutes(backend, reports, connections);
        status.addTableTo(router);
        status.addTo(router);
        new FlowRoutes(backend, reports.then(backend.freshFlows())).addTo(router);
        return router;
    }

    static void read(Router router, String path, Consumer<RoutingContext> handler) {
        router.get(path).method(HttpMethod.HEAD).handler(handler::accept);
    }

    private Mono<Report> latestReport() {
        return Mono.defer(() -> Mono.justOrEmpty(backend.report()));
    }

    private Router withErrorReplies() {
        Router router = Router.router(vertx);
        refuse(router, 400, "the request is malformed", "check its path and its Host header");
        refuse(router, 404, "there is no such route", "see /openapi.yaml");
        refuse(router, 405, "this route does not take that method", "see /openapi.yaml");
        refuse(router, 413, "the request is larger than 1 MiB", "split it into several commands");
        router.errorHandler(500, request -> Responses.failed(request, request.failure()));
        return router;
    }

    private static void refuse(Router router, int status, String cause, String cure) {
        router.errorHandler(status, request -> Responses.error(request, status, cause, cure));
    }
}

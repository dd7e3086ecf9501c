package dev.netmoor.reconciler.http;

import com.google.common.cache.CacheBuilder;
import com.google.common.cache.CacheLoader;
import dev.netmoor.reconciler.api.AppliedView;
import dev.netmoor.reconciler.api.ContainerViews;
import dev.netmoor.reconciler.api.DiffView;
import dev.netmoor.reconciler.api.StatusView;
import dev.netmoor.reconciler.cli.render.Palette;
import dev.netmoor.reconciler.cli.render.StatusText;
import dev.netmoor.reconciler.dryrun.Preview;
import dev.netmoor.reconciler.loop.Report;
import io.vertx.core.http.HttpMethod;
import io.vertx.core.http.HttpServerRequest;
import io.vertx.ext.web.Router;
import io.vertx.ext.web.RoutingContext;
import java.util.Locale;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Function;
import reactor.core.publisher.Mono;
import reactor.core.scheduler.Schedulers;

/** The read-only routes that describe this host. */
final class StatusRoutes {
    private final Backend backend;
    private final Mono<Optional<Report>> reports;
    private final Connections connections;

    /** The reports complete empty before the first pass. */
    StatusRoutes(Backend backend, Mono<Report> reports, Connections connections) {
        this.backend = backend;
        this.reports = reports.publishOn(Schedulers.parallel())
                .map(backend::withDropCounts)
                .singleOptional();
        this.connections = connections;
    }

    void addTo(Router router) {
        addStatus(router, "/v1/status", status -> status);
        addStatus(router, "/v1/containers", StatusView::containers);
        addStatus(router, "/v1/floats", StatusView::floats);

        Function<Report, ContainerViews> views = memoizeLast(ContainerViews::new);
        Routes.read(router, "/v1/containers/:name", request -> {
            String name = request.pathParam("name");
            Responses.later(
                    request,
                    reports.flatMap(Mono::justOrEmpty),
                    report -> ResponseBody.json(
                            views.apply(report).named(name).orElseThrow(() -> new NoSuchContainerException(name))));
        });

        Function<Preview, ResponseBody> diff = memoizeLast(preview -> ResponseBody.json(DiffView.of(preview)));
        Routes.read(router, "/v1/diff", request -> Responses.later(request, backend.preview(), diff));

        Function<ChangeFeed.Window, ResponseBody> recent =
                memoizeLast(window -> ResponseBody.json(new AppliedView.Recent(window.changes())));
        Routes.read(router, "/v1/changes", request -> {
            if (asksForStream(request.request())) {
                stream(request);
            } else {
                Responses.later(request, Mono.just(backend.changes().window()), recent);
            }
        });

        Routes.read(
                router,
                "/metrics",
                request -> Responses.later(
                        request,
                        Mono.just(backend),
                        daemon -> ResponseBody.of("text/plain; version=0.0.4", daemon.metrics())));
    }

    /**
     * Renders the table for {@code netmoor status}, which spares that command from loading a JSON mapper. Add this
     * route first.
     */
    void addTableTo(Router router) {
        Routes.read(router, "/v1/status", request -> {
            String palette = request.request().getHeader(ControlClient.PALETTE);
            if (palette == null) {
                request.next();
            } else {
                Responses.later(request, reports, report -> table(report, Palette.named(palette)));
            }
        });
    }

    private ResponseBody table(Optional<Report> report, Palette palette) {
        StatusView status = report.map(known -> StatusView.of(backend.identity(), known))
                .orElseGet(() -> StatusView.starting(backend.identity()));
        return ResponseBody.of("text/plain", String.join("\n", StatusText.lines(status, palette)) + "\n")
                .withHeader(ControlClient.STATE, status.state().toString());
    }

    private void addStatus(Router router, String path, Function<StatusView, Object> part) {
        Function<Report, ResponseBody> document =
                memoizeLast(report -> ResponseBody.json(part.apply(StatusView.of(backend.identity(), report))));
        Routes.read(
                router,
                path,
                request -> Responses.later(
                        request,
                        reports,
                        report -> report.map(document)
                                .orElseGet(
                                        () -> ResponseBody.json(part.apply(StatusView.starting(backend.identity()))))));
    }

    private static boolean asksForStream(HttpServerRequest request) {
        return request.method().equals(HttpMethod.GET)
                && Objects.toString(request.getHeader("Accept"), "")
                        .toLowerCase(Locale.ROOT)
                        .contains(ChangeStream.TYPE);
    }

    private void stream(RoutingContext request) {
        ChangeStream stream = new ChangeStream(request, backend.changes());
        if (connections.admitStream(request.request())) {
            stream.start(connections.limits().heartbeatEvery());
        } else {
            Responses.error(
                    request,
                    503,
                    connections.limits().streams() + " clients are already streaming the changes",
                    "close one of them, or poll /v1/changes");
        }
    }

    /** Caches the result for the latest argument by identity, so that all requests for one report share the work. */
    private static <T, R> Function<T, R> memoizeLast(Function<T, R> work) {
        return CacheBuilder.newBuilder().weakKeys().maximumSize(1).build(CacheLoader.<T, R>from(work::apply))
                ::getUnchecked;
    }
}

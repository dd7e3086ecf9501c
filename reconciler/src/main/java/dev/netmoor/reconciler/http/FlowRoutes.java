package dev.netmoor.reconciler.http;

import dev.netmoor.model.flows.FlowHistory;
import dev.netmoor.model.flows.SeenFlow;
import dev.netmoor.model.flows.Verdict;
import dev.netmoor.model.text.BadInputException;
import dev.netmoor.model.text.Text;
import dev.netmoor.reconciler.api.FlowView;
import dev.netmoor.reconciler.api.FlowViews;
import dev.netmoor.reconciler.api.Json;
import dev.netmoor.reconciler.loop.Report;
import io.vertx.ext.web.Router;
import io.vertx.ext.web.RoutingContext;
import java.time.DateTimeException;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;
import reactor.core.publisher.Mono;

/** The read-only routes that list and explain flows. */
final class FlowRoutes {
    /** A route named a flow that is not recorded. */
    static final class NoSuchFlowException extends RuntimeException {
        NoSuchFlowException() {
            super(null, null, false, false);
        }
    }

    private final Backend backend;
    private final Mono<FlowHistory> histories;
    private @Nullable FlowViews lastViews;

    FlowRoutes(Backend backend, Mono<FlowHistory> histories) {
        this.backend = backend;
        this.histories = histories;
    }

    void addTo(Router router) {
        Routes.read(router, "/v1/flows", this::list);
        Routes.read(router, "/v1/flows/:id", this::explain);
    }

    private void list(RoutingContext request) {
        String name = parameter(request, "name").orElse(null);
        boolean onlyDropped =
                parameter(request, "dropped").map(FlowRoutes::parseDropped).orElse(false);
        Optional<Instant> since = parameter(request, "since").map(FlowRoutes::parseSince);
        Predicate<SeenFlow> wanted = flow -> (!onlyDropped || flow.verdict() != Verdict.ALLOWED)
                && since.filter(flow.lastSeen()::isBefore).isEmpty();
        // A client that polls gets the last second's packets with its next request, and need not wait for them.
        Responses.later(
                request,
                request.queryParams().contains(ControlClient.WITHOUT_WAITING) ? backend.flows() : histories,
                history -> ResponseBody.of("application/json", Json.line(listing(history, name, wanted)) + "\n"));
    }

    private FlowView.Listing listing(FlowHistory history, @Nullable String name, Predicate<SeenFlow> wanted) {
        return backend.report()
                .map(report -> viewsOf(report).list(history, name, wanted))
                .orElse(new FlowView.Listing(false, 0, 0, List.of(), List.of()));
    }

    private void explain(RoutingContext request) {
        String id = request.pathParam("id");
        Responses.later(
                request,
                histories.filter(history -> backend.report().isPresent()),
                history -> ResponseBody.json(viewsOf(backend.report().orElseThrow())
                        .explain(history.flows().stream()
                                .filter(flow -> flow.key().id().equals(id))
                                .findFirst()
                                .orElseThrow(NoSuchFlowException::new))));
    }

    /** Most passes change nothing, and tracing thousands of flows again would take seconds. */
    private synchronized FlowViews viewsOf(Report report) {
        if (lastViews == null || !lastViews.isOf(report)) {
            lastViews = new FlowViews(report);
        }
        return lastViews;
    }

    private static Optional<String> parameter(RoutingContext request, String name) {
        return request.queryParam(name).stream()
                .filter(value -> !value.isEmpty())
                .findFirst();
    }

    private static boolean parseDropped(String text) {
        return switch (text) {
            case "true" -> true;
            case "false" -> false;
            default -> throw new BadInputException("dropped cannot be " + Text.quoted(text), "write true or false");
        };
    }

    private static Instant parseSince(String text) {
        try {
            return Instant.parse(text);
        } catch (DateTimeException malformed) {
            throw new BadInputException(
                    "since is " + Text.quoted(text) + ", which is not a time", "write one like 2026-01-31T12:00:00Z");
        }
    }
}

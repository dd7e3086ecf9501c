package dev.netmoor.reconciler.http;

import dev.netmoor.model.problem.Problem;
import dev.netmoor.model.text.BadInputException;
import dev.netmoor.policies.commands.LiveCommand;
import dev.netmoor.reconciler.api.CommandView;
import dev.netmoor.reconciler.api.ContainerView;
import dev.netmoor.reconciler.api.EnvView;
import dev.netmoor.reconciler.api.Json;
import dev.netmoor.reconciler.loop.Report;
import dev.netmoor.reconciler.snapshot.Snapshot;
import dev.netmoor.reconciler.snapshot.SnapshotFormat;
import io.vertx.ext.web.Router;
import io.vertx.ext.web.RoutingContext;
import io.vertx.ext.web.handler.BodyHandler;
import java.util.List;
import java.util.Objects;

/** The routes that change things or give secrets. They exist on the control socket only. */
record ControlRoutes(Backend backend) {
    private static final int LARGEST_BODY = 1 << 20;

    void addTo(Router router) {
        router.get("/v1/containers/:name/env")
                .handler(request -> Replies.later(
                        request,
                        backend.freshReport(),
                        report -> Document.json(
                                EnvView.of(report.inventory().docker(), report.desired(), request.pathParam("name")))));
        router.post("/v1/snapshot")
                .handler(BodyHandler.create(false).setBodyLimit(LARGEST_BODY))
                .handler(this::snapshot);
        router.post("/v1/nodes/:name/remove")
                .handler(request ->
                        Replies.later(request, backend.removeNode(request.pathParam("name")), Document::json));
        router.post("/v1/rotate-key").handler(request -> Replies.later(request, backend.rotateKey(), Document::json));
        for (LiveCommand.Verb verb : LiveCommand.Verb.values()) {
            router.post("/v1/containers/:name/" + verb)
                    .handler(BodyHandler.create(false).setBodyLimit(LARGEST_BODY))
                    .handler(request -> obey(request, verb));
        }
    }

    private void snapshot(RoutingContext request) {
        Snapshot.Request wish =
                Json.read(Objects.requireNonNullElse(request.body().asString(), ""), Snapshot.Request.class);
        Replies.later(
                request,
                backend.preview(),
                preview -> Document.json(SnapshotFormat.tree(Snapshot.of(
                        preview.scene(), backend.report().orElseThrow().sourceProblems(), wish))));
    }

    private void obey(RoutingContext request, LiveCommand.Verb verb) {
        List<String> arguments = Json.read(
                        Objects.requireNonNullElse(request.body().asString(), ""), CommandView.Request.class)
                .arguments();
        if (arguments == null || arguments.isEmpty() || arguments.contains(null)) {
            throw new BadInputException("the command has no arguments", "send {\"arguments\": [\"...\"]}");
        }
        LiveCommand command = new LiveCommand(verb, request.pathParam("name"), arguments);
        Replies.later(
                request,
                backend.obey(command),
                objections -> Document.json(
                        outcome(command, objections, backend.report().orElseThrow())));
    }

    private static CommandView.Outcome outcome(LiveCommand command, List<Problem> objections, Report after) {
        List<Problem> setbacks = after.problems().stream()
                .filter(problem -> command.container().equals(problem.container()) && command.isSourceOf(problem))
                .toList();
        return new CommandView.Outcome(
                objections.isEmpty(),
                objections.isEmpty() ? setbacks : objections,
                ContainerView.of(after, command.container()).orElse(null));
    }
}

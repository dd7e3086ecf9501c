package dev.netmoor.reconciler.http;

import dev.netmoor.model.flows.FlowHistory;
import dev.netmoor.model.problem.Problem;
import dev.netmoor.model.text.BadInputException;
import dev.netmoor.policies.commands.LiveCommand;
import dev.netmoor.reconciler.api.ClusterRequest;
import dev.netmoor.reconciler.api.CommandView;
import dev.netmoor.reconciler.api.ContainerView;
import dev.netmoor.reconciler.api.EnvView;
import dev.netmoor.reconciler.api.Json;
import dev.netmoor.reconciler.api.NodeQuestion;
import dev.netmoor.reconciler.api.PolicyView;
import dev.netmoor.reconciler.dryrun.snapshot.Snapshot;
import dev.netmoor.reconciler.dryrun.snapshot.SnapshotFormat;
import dev.netmoor.reconciler.loop.Report;
import io.vertx.ext.web.Router;
import io.vertx.ext.web.RoutingContext;
import io.vertx.ext.web.handler.BodyHandler;
import java.util.List;
import java.util.Objects;
import reactor.core.publisher.Mono;

/** The routes that change state or return secrets. They exist only on the control socket. */
record ControlRoutes(Backend backend) {
    private static final int MAX_BODY_BYTES = 1 << 20;

    void addTo(Router router) {
        router.get("/v1/containers/:name/env")
                .handler(request -> Responses.later(
                        request,
                        backend.freshReport(),
                        report -> ResponseBody.json(
                                EnvView.of(report.inventory().docker(), report.desired(), request.pathParam("name")))));
        router.get("/v1/policy")
                .handler(request -> Responses.later(
                        request,
                        backend.freshReport(),
                        report -> ResponseBody.json(
                                new PolicyView(report.storedInputs().policy()))));
        router.post("/v1/snapshot")
                .handler(BodyHandler.create(false).setBodyLimit(MAX_BODY_BYTES))
                .handler(this::snapshot);
        router.post("/v1/nodes/:name/remove")
                .handler(request ->
                        Responses.later(request, backend.removeNode(request.pathParam("name")), ResponseBody::json));
        router.post("/v1/nodes/:name/why")
                .handler(BodyHandler.create(false).setBodyLimit(MAX_BODY_BYTES))
                .handler(request -> Responses.later(
                        request,
                        backend.ask(request.pathParam("name"), bodyOf(request, NodeQuestion.class)),
                        ResponseBody::json));
        for (ClusterRequest.Verb verb : ClusterRequest.Verb.values()) {
            router.post(verb.route())
                    .handler(BodyHandler.create(false).setBodyLimit(2L * ClusterRequest.LARGEST_BACKUP))
                    .handler(request -> Responses.later(
                            request,
                            backend.setUpCluster(verb, bodyOf(request, ClusterRequest.class)),
                            ResponseBody::json));
        }
        router.post("/v1/rotate-key")
                .handler(request -> Responses.later(request, backend.rotateKey(), ResponseBody::json));
        for (LiveCommand.Verb verb : LiveCommand.Verb.values()) {
            router.post("/v1/containers/:name/" + verb)
                    .handler(BodyHandler.create(false).setBodyLimit(MAX_BODY_BYTES))
                    .handler(request -> execute(request, verb));
        }
    }

    private void snapshot(RoutingContext request) {
        Snapshot.Request snapshotRequest = bodyOf(request, Snapshot.Request.class);
        Responses.later(
                request,
                backend.preview()
                        .zipWhen(preview ->
                                snapshotRequest.flows() ? backend.freshFlows() : Mono.just(FlowHistory.NONE)),
                taken -> ResponseBody.json(SnapshotFormat.tree(Snapshot.of(
                        taken.getT1().hostState(),
                        backend.report().orElseThrow().sourceProblems(),
                        snapshotRequest,
                        taken::getT2))));
    }

    private void execute(RoutingContext request, LiveCommand.Verb verb) {
        List<String> arguments = bodyOf(request, CommandView.Request.class).arguments();
        if (arguments == null || arguments.isEmpty() || arguments.contains(null)) {
            throw new BadInputException("the command has no arguments", "send {\"arguments\": [\"...\"]}");
        }
        LiveCommand command = new LiveCommand(verb, request.pathParam("name"), arguments);
        boolean brief = request.queryParams().contains(ControlClient.BRIEF);
        Responses.later(
                request,
                backend.execute(command),
                rejections -> outcome(command, rejections, backend.report().orElseThrow(), brief));
    }

    private static ResponseBody outcome(LiveCommand command, List<Problem> rejections, Report after, boolean brief) {
        boolean stored = rejections.isEmpty();
        String name = command.container();
        List<Problem> problems = stored
                ? after.problems().stream()
                        .filter(problem -> name.equals(problem.container()) && command.isSourceOf(problem))
                        .toList()
                : rejections;
        if (brief) {
            CommandView.BriefContainer container =
                    CommandView.BriefContainer.of(after, name).orElse(null);
            return ResponseBody.of("application/json", Json.line(new CommandView.Brief(stored, problems, container)));
        }
        return ResponseBody.json(new CommandView.Outcome(
                stored, problems, ContainerView.of(after, name).orElse(null)));
    }

    private static <T> T bodyOf(RoutingContext request, Class<T> type) {
        return Json.read(Objects.requireNonNullElse(request.body().asString(), ""), type);
    }
}

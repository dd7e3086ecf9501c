package dev.netmoor.reconciler.runtime;

import com.google.common.primitives.Ints;
import dev.netmoor.actuators.error.ActuatorException;
import dev.netmoor.model.text.BadInputException;
import dev.netmoor.reconciler.loop.Loop;
import dev.netmoor.reconciler.source.docker.ContainerFiles;
import dev.netmoor.reconciler.source.docker.DockerException;
import dev.netmoor.reconciler.source.docker.DockerSource;
import io.vertx.core.Vertx;
import io.vertx.ext.web.Router;
import io.vertx.ext.web.RoutingContext;
import io.vertx.ext.web.handler.BodyHandler;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Objects;
import java.util.Optional;
import java.util.function.BiFunction;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import reactor.core.publisher.Mono;

/** Routes the calls of netmoor-runtime. The body of each is the path of the container's directory in Docker's data. */
public final class RuntimeRoutes {
    private static final Logger LOG = LoggerFactory.getLogger(RuntimeRoutes.class);
    private static final int LONGEST_PATH = 4096;

    private final CreateCall create;
    private final StartCall start;

    public RuntimeRoutes(Loop loop, DockerSource docker, NextEvaluation next) {
        this.create = new CreateCall(loop, docker, next, new WaitingLinks(), new UnreportedContainers());
        this.start = new StartCall(loop, docker, next);
    }

    /** Returns the socket on which the daemon with this control socket serves the runtime. */
    public static Path socketBeside(Path controlSocket) {
        return Path.of(controlSocket + ".runtime");
    }

    public Router router(Vertx vertx) {
        Router router = Router.router(vertx);
        router.post().handler(BodyHandler.create(false).setBodyLimit(LONGEST_PATH));
        router.post("/v1/create").handler(request -> serve(request, create::answer));
        router.post("/v1/start")
                .handler(request ->
                        serve(request, (files, waited) -> start.answer(files, numberIn(request, "pid"), waited)));
        return router;
    }

    private static void serve(RoutingContext request, BiFunction<ContainerFiles, Duration, Mono<Reply>> call) {
        String directory = Objects.requireNonNullElse(request.body().asString(), "");
        Mono.defer(() -> call.apply(
                        ContainerFiles.in(Path.of(directory)), Duration.ofMillis(numberIn(request, "waited"))))
                .onErrorResume(failure -> Mono.just(replyTo(failure)))
                .subscribe(reply ->
                        request.response().setStatusCode(reply.status()).end(reply.body()));
    }

    private static int numberIn(RoutingContext request, String parameter) {
        return Optional.ofNullable(request.request().getParam(parameter))
                .map(Ints::tryParse)
                .orElseThrow(() -> new BadInputException(
                        "the runtime's call has no " + parameter, "install the netmoor-runtime of this release"));
    }

    private static Reply replyTo(Throwable failure) {
        if (failure instanceof BadInputException) {
            return Reply.refusal(String.valueOf(failure.getMessage()));
        }
        if (failure instanceof DockerException || failure instanceof ActuatorException) {
            return Reply.undecided(String.valueOf(failure.getMessage()));
        }
        LOG.error("unexpected failure", failure);
        return Reply.undecided("the daemon failed unexpectedly; report this bug, with the daemon's log");
    }
}

package dev.netmoor.reconciler.runtime;

import dev.netmoor.model.docker.Container;
import dev.netmoor.model.problem.ErrorDetail;
import dev.netmoor.policies.runtime.Hold;
import dev.netmoor.policies.runtime.RuntimeGate;
import dev.netmoor.reconciler.loop.Loop;
import dev.netmoor.reconciler.loop.Report;
import dev.netmoor.reconciler.source.docker.ContainerFiles;
import dev.netmoor.reconciler.source.docker.DockerSource;
import java.time.Duration;
import java.util.Optional;
import reactor.core.publisher.Mono;

/** Answers the runtime before "runc start", once a pass has put the container's settings in force. */
record StartCall(Loop loop, DockerSource docker, NextEvaluation next) {
    Mono<Reply> answer(ContainerFiles files, int pid, Duration waited) {
        return loop.reportWithoutDocker()
                .flatMap(report -> Mono.zip(
                        files.inheritedLabels(report.inventory().docker(), docker),
                        files.networks(report.inventory().docker(), docker),
                        (inherited, networks) ->
                                UnreportedContainers.describe(files, pid, inherited, networks, report)))
                .flatMap(held -> loop.hold(held).flatMap(report -> judge(held.container(), report, waited)));
    }

    private Mono<Reply> judge(Container container, Report report, Duration waited) {
        RuntimeGate gate = new RuntimeGate(report.desired(), report::in, report.problems());
        Optional<ErrorDetail> doubt = gate.doubtAbout(container, Hold.hasSettings(container, report.inventory()));
        if (doubt.isPresent()) {
            return Mono.just(Reply.undecided(doubt.get().toString()));
        }
        gate.check(container);
        return gate.awaitsAddress(container) && waited.compareTo(CreateCall.DEFAULT_WAIT) < 0
                ? next.askAgainAfter(report)
                : Mono.just(Reply.proceed(""));
    }
}

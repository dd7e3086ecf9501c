package dev.netmoor.reconciler.runtime;

import dev.netmoor.actuators.api.ContainerNetwork;
import dev.netmoor.actuators.error.ActuatorException;
import dev.netmoor.model.docker.Container;
import dev.netmoor.model.docker.Endpoint;
import dev.netmoor.model.docker.HeldContainer;
import dev.netmoor.model.docker.Network;
import dev.netmoor.model.problem.ErrorDetail;
import dev.netmoor.model.resource.Sandbox;
import dev.netmoor.model.text.BadInputException;
import dev.netmoor.policies.runtime.EndpointMatcher;
import dev.netmoor.policies.runtime.Hold;
import dev.netmoor.policies.runtime.RuntimeGate;
import dev.netmoor.reconciler.loop.Loop;
import dev.netmoor.reconciler.loop.Report;
import dev.netmoor.reconciler.source.docker.ContainerFiles;
import dev.netmoor.reconciler.source.docker.DockerSource;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import reactor.core.publisher.Mono;

/** Answers the runtime before "runc start", once a pass has put the container's settings in force. */
record StartCall(Loop loop, DockerSource docker, NextEvaluation next) {
    Mono<Reply> answer(ContainerFiles files, int pid, Duration waited) {
        return loop.reportWithoutDocker()
                .flatMap(report -> Mono.zip(
                        files.inheritedLabels(report.inventory().docker(), docker),
                        files.networks(report.inventory().docker(), docker),
                        (inherited, networks) -> describe(files, pid, inherited, networks, report)))
                .flatMap(held -> loop.hold(held).flatMap(report -> judge(held.container(), report, waited)));
    }

    private static HeldContainer describe(
            ContainerFiles files, int pid, Map<String, String> inherited, List<Network> networks, Report report) {
        Container container = files.unverified();
        if (container.networkMode() != Container.NetworkMode.OWN) {
            return new HeldContainer(files.running(pid, Map.of(), inherited), List.of());
        }
        try (ContainerNetwork namespace = ContainerNetwork.enter(
                        new Sandbox(container.id(), pid, null, null, true, false))
                .orElseThrow(() -> new ActuatorException(
                        "netmoor cannot see the container's process", "run netmoor in the host's PID namespace"))) {
            Map<Network, Endpoint> endpoints = EndpointMatcher.match(
                    networks, namespace.interfaces(), report.storedInputs().driverState());
            return new HeldContainer(files.running(pid, endpoints, inherited), networks);
        } catch (BadInputException mayBeOutdated) {
            throw new ActuatorException(mayBeOutdated.reason(), mayBeOutdated.cure());
        }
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

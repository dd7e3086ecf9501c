package dev.netmoor.reconciler.runtime;

import com.fasterxml.jackson.databind.node.TextNode;
import com.google.common.collect.Comparators;
import dev.netmoor.model.docker.Container;
import dev.netmoor.model.docker.HeldContainer;
import dev.netmoor.model.problem.Problem;
import dev.netmoor.model.text.BadInputException;
import dev.netmoor.policies.resolve.SettingSources;
import dev.netmoor.policies.runtime.FirstEnvironment;
import dev.netmoor.policies.runtime.Hold;
import dev.netmoor.policies.runtime.PeerIdentity;
import dev.netmoor.reconciler.loop.Loop;
import dev.netmoor.reconciler.loop.Report;
import dev.netmoor.reconciler.source.docker.ContainerFiles;
import dev.netmoor.reconciler.source.docker.DockerSource;
import java.time.Duration;
import java.util.List;
import java.util.Set;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;

/** Answers the runtime before "runc create": whether to hold the start, and which variables the first process gets. */
record CreateCall(
        Loop loop, DockerSource docker, NextEvaluation next, WaitingLinks waiting, UnreportedContainers running) {
    static final Duration DEFAULT_WAIT = Duration.ofSeconds(10);

    private static final Logger LOG = LoggerFactory.getLogger(CreateCall.class);
    private static final Duration LONGEST_WAIT = Duration.ofMinutes(2);
    private static final String WAIT_VARIABLE = "NETMOOR_WAIT";

    /** The kernel limits a process's arguments and environment together to 2 MiB by default. */
    private static final int MOST_CHARACTERS = 1 << 20;

    /** The answer for a container without settings does not wait for the loop. */
    Mono<Reply> answer(ContainerFiles files, Duration waited) {
        return loop.reportWithoutDocker().flatMap(report -> {
            if (!report.ready()) {
                return Mono.just(Reply.undecided(
                        "netmoor has not read Docker's state yet; see netmoor status, and start the container again"));
            }
            Hold hold = Hold.of(files.unverified(), files.networkNames(), report.inventory(), report.desired());
            return hold != Hold.REQUIRED
                    ? Mono.just(Reply.proceed(hold.toString()))
                    : Mono.zip(
                                    files.inheritedLabels(report.inventory().docker(), docker),
                                    files.networks(report.inventory().docker(), docker),
                                    (inherited, networks) -> new HeldContainer(files.stopped(inherited), networks))
                            .flatMap(created -> withVariables(files, created, report, waited));
        });
    }

    private Mono<Reply> withVariables(ContainerFiles files, HeldContainer created, Report report, Duration waited) {
        Container container = created.container();
        boolean isLastTry = waited.compareTo(patienceOf(container)) >= 0;
        // Health checks run only after dockerd has started all containers, so waiting for one would be in vain.
        return loop.firstEnvironment(created, isLastTry || !report.dockerConnected())
                .flatMap(found -> {
                    if (found.isEmpty()) {
                        return next.askAgainAfter(report);
                    }
                    List<Problem> awaited = found.get().awaited();
                    if (!awaited.isEmpty()
                            && !isLastTry
                            && waiting.mayWait(new PeerIdentity(
                                    container, SettingSources.settingsOf(container, report.inventory()), Set.of()))) {
                        return Flux.fromIterable(
                                        report.dockerConnected()
                                                ? List.<HeldContainer>of()
                                                : running.unreportedBeside(files, report))
                                .concatMap(loop::hold)
                                .then(next.askAgainAfter(report));
                    }
                    waiting.remove(container);
                    awaited.forEach(problem -> LOG.warn(
                            "{}; it starts without that link, because {}",
                            problem.summary(),
                            isLastTry
                                    ? "it has waited for " + waited.toSeconds() + " s"
                                    : "the peer is waiting for it"));
                    return Mono.just(replyOf(found.get()));
                });
    }

    private static Duration patienceOf(Container container) {
        String stated = container.environment().getOrDefault(WAIT_VARIABLE, "").strip();
        if (stated.isEmpty()) {
            return DEFAULT_WAIT;
        }
        if (!stated.matches("[0-9]{1,9}")) {
            throw new BadInputException(WAIT_VARIABLE + " is not a whole number of seconds", "write one like 30");
        }
        // To with-links, zero means for ever.
        Duration wait = Duration.ofSeconds(Long.parseLong(stated));
        return wait.isZero() ? LONGEST_WAIT : Comparators.min(wait, LONGEST_WAIT);
    }

    private static Reply replyOf(FirstEnvironment environment) {
        StringBuilder body = new StringBuilder(Hold.REQUIRED.toString());
        environment
                .variables()
                .forEach((name, value) -> body.append('\n').append(TextNode.valueOf(name + "=" + value)));
        if (body.length() > MOST_CHARACTERS) {
            throw new BadInputException(
                    "the container's " + environment.variables().size()
                            + " link variables take more than 1 MiB, which no process can start with",
                    "have its peers expose fewer ports, or share fewer variables");
        }
        return Reply.proceed(body.toString());
    }
}

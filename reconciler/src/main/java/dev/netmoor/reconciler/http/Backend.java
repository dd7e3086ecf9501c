package dev.netmoor.reconciler.http;

import dev.netmoor.model.flows.FlowHistory;
import dev.netmoor.model.problem.Problem;
import dev.netmoor.policies.commands.LiveCommand;
import dev.netmoor.reconciler.api.ClusterRequest;
import dev.netmoor.reconciler.api.DaemonView;
import dev.netmoor.reconciler.api.NodeQuestion;
import dev.netmoor.reconciler.dryrun.Preview;
import dev.netmoor.reconciler.loop.Report;
import java.util.List;
import java.util.Optional;
import reactor.core.publisher.Mono;

/** The part of the daemon that the routes use. No method blocks. */
public interface Backend {
    DaemonView identity();

    /** Returns the latest report, or nothing before the first pass. */
    Optional<Report> report();

    /** Emits a report after the loop has caught up with Docker's current state. */
    Mono<Report> freshReport();

    /**
     * Adds the current drop counters to the report. Unlike the other methods, this reads the kernel on the caller's
     * thread.
     */
    Report withDropCounts(Report report);

    /** Runs a dry run against the current kernel state. */
    Mono<Preview> preview();

    /** Emits the reasons for rejecting the command, or an empty list after it has been stored and a pass has run. */
    Mono<List<Problem>> execute(LiveCommand command);

    /** Emits the node's name after its keys are deleted from etcd. */
    Mono<String> removeNode(String node);

    Mono<ClusterRequest.Reply> setUpCluster(ClusterRequest.Verb verb, ClusterRequest request);

    /** Emits what another node says of its end of each connection. */
    Mono<NodeQuestion.Answer> ask(String node, NodeQuestion question);

    /** Emits the new public key. */
    Mono<String> rotateKey();

    /** Emits the recorded flows, which lack the packets of the last second. */
    Mono<FlowHistory> flows();

    /** Emits the flows with every packet that was sent before the call. Catch up with Docker first. */
    Mono<FlowHistory> freshFlows();

    boolean isStuck();

    ChangeFeed changes();

    /** Returns the metrics in Prometheus's text format. */
    String metrics();
}

package dev.netmoor.reconciler.http;

import dev.netmoor.model.problem.Problem;
import dev.netmoor.policies.commands.LiveCommand;
import dev.netmoor.reconciler.api.DaemonView;
import dev.netmoor.reconciler.dryrun.Preview;
import dev.netmoor.reconciler.loop.Report;
import java.util.List;
import java.util.Optional;
import reactor.core.publisher.Mono;

/** What the routes need from the daemon. No method blocks. */
public interface Backend {
    DaemonView identity();

    /** The latest report; empty just after the start. */
    Optional<Report> report();

    /** The report once the loop has caught up with all that Docker has done by now. */
    Mono<Report> freshReport();

    /** The report with the drop counters as they are now. Unlike the others, it reads the kernel. */
    Report withDropCounts(Report report);

    /** A dry run against the kernel as it is now. */
    Mono<Preview> preview();

    /** Gives the objections to the command, or none if it was stored and has had its pass. */
    Mono<List<Problem>> execute(LiveCommand command);

    /** Gives its name once etcd has forgotten it. */
    Mono<String> removeNode(String node);

    /** Gives the new public key. */
    Mono<String> rotateKey();

    boolean isStuck();

    ChangeFeed changes();

    /** In Prometheus's text format. */
    String metrics();
}

package dev.netmoor.reconciler.runtime;

import dev.netmoor.model.desired.Desired;
import dev.netmoor.reconciler.loop.Loop;
import dev.netmoor.reconciler.loop.Report;
import java.time.Duration;
import reactor.core.publisher.Mono;
import reactor.core.publisher.Sinks;

/** Lets a call wait until the desired state may have changed. */
public final class NextEvaluation implements Loop.Listener {
    /** The runtime must hear from the daemon before its own shortest timeout. */
    private static final Duration LONGEST_WAIT = Duration.ofMillis(500);

    private final Sinks.Many<Desired> evaluations = Sinks.many().replay().latest();

    @Override
    public void onPass(Report report, Duration took) {
        evaluations.emitNext(report.desired(), Sinks.EmitFailureHandler.FAIL_FAST);
    }

    /** Tells the runtime to ask again once there is a later evaluation, or after a short time. */
    @SuppressWarnings("ReferenceEquality") // Each evaluation makes a new object, and comparing contents would be slow.
    Mono<Reply> askAgainAfter(Report seen) {
        return evaluations
                .asFlux()
                .filter(desired -> desired != seen.desired())
                .next()
                .take(LONGEST_WAIT)
                .thenReturn(Reply.AGAIN);
    }
}

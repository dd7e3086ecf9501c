package dev.netmoor.reconciler.loop;

import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Stops an exception in a listener or an update handler from ending the loop. */
final class FailureBarrier {
    private static final Logger LOG = LoggerFactory.getLogger(FailureBarrier.class);

    private FailureBarrier() {}

    static void run(Runnable work) {
        try {
            work.run();
        } catch (RuntimeException bug) {
            LOG.error("unexpected failure", bug);
        }
    }
}

package dev.netmoor.it.lab;

import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executors;
import java.util.function.Function;

/** Sends many probes in parallel, so that their timeouts overlap. */
public final class Probes {
    private static final int AT_ONCE = 128;

    private Probes() {}

    /** Returns the result for each case, in the given order. */
    public static <T> Map<T, ProbeResult> inParallel(Collection<T> cases, Function<T, ProbeResult> probe) {
        var threads = Executors.newFixedThreadPool(AT_ONCE);
        try {
            var running = new LinkedHashMap<T, CompletableFuture<ProbeResult>>();
            cases.forEach(each -> running.put(each, CompletableFuture.supplyAsync(() -> probe.apply(each), threads)));
            var outcomes = new LinkedHashMap<T, ProbeResult>();
            running.forEach((each, outcome) -> outcomes.put(each, outcome.join()));
            return outcomes;
        } finally {
            threads.shutdownNow();
        }
    }
}

package dev.netmoor.reconciler.http;

import dev.netmoor.reconciler.api.AppliedView;
import dev.netmoor.reconciler.loop.Loop;
import dev.netmoor.reconciler.loop.Report;
import dev.netmoor.reconciler.loop.scope.AppliedChange;
import java.time.Duration;
import java.time.InstantSource;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Stream;

/** Buffers the latest changes. The loop never waits for a reader; each reader fetches what it lacks at its own pace. */
public final class ChangeFeed implements Loop.Listener {
    static final int MAX_CHANGES = 1000;
    static final int MAX_CHARACTERS = 500_000;

    /** The buffer's contents at one moment. IDs are consecutive, and {@code nextId} follows the last one. */
    record Window(List<AppliedView> changes, long nextId) {
        long firstId() {
            return nextId - changes.size();
        }
    }

    private final InstantSource clock;
    private final List<AppliedChange> thisPass = new ArrayList<>();
    private final Set<Runnable> subscribers = ConcurrentHashMap.newKeySet();
    private volatile Window window;

    public ChangeFeed(InstantSource clock) {
        this.clock = clock;
        // IDs start at the current time in microseconds, so an earlier daemon's IDs are never mistaken for current
        // ones.
        window = new Window(List.of(), clock.millis() * 1000);
    }

    public void applied(AppliedChange applied) {
        thisPass.add(applied);
    }

    @Override
    public void onPass(Report report, Duration took) {
        if (thisPass.isEmpty()) {
            return;
        }
        Window old = window;
        List<AppliedView> added = AppliedView.of(thisPass, old.nextId(), clock.instant());
        thisPass.clear();
        window = new Window(
                latestOf(Stream.concat(old.changes().stream(), added.stream()).toList()), old.nextId() + added.size());
        subscribers.forEach(Runnable::run);
    }

    Window window() {
        return window;
    }

    /** The subscriber runs on the loop's thread, so it must only schedule work. The returned action unsubscribes it. */
    Runnable subscribe(Runnable subscriber) {
        subscribers.add(subscriber);
        return () -> subscribers.remove(subscriber);
    }

    private static List<AppliedView> latestOf(List<AppliedView> all) {
        int first = all.size();
        int characters = 0;
        while (first > 0 && all.size() - first < MAX_CHANGES && characters < MAX_CHARACTERS) {
            AppliedView change = all.get(--first);
            characters += Objects.toString(change.before(), "").length()
                    + Objects.toString(change.after(), "").length();
        }
        return List.copyOf(all.subList(first, all.size()));
    }
}

package dev.netmoor.reconciler.daemon;

import com.sun.management.HotSpotDiagnosticMXBean;
import dev.netmoor.reconciler.loop.Loop;
import dev.netmoor.reconciler.loop.Report;
import java.lang.management.ManagementFactory;
import java.lang.management.MemoryPoolMXBean;
import java.time.Duration;
import java.util.function.LongSupplier;

/**
 * Collects garbage while the host is quiet. The launcher gives the heap much room, so that a burst of container starts
 * meets no full collection. The serial collector would never return that memory by itself.
 */
final class HeapTrimmer implements Loop.Listener {
    static final int QUIET_HEARTBEATS = 5;

    /** A heap that has doubled, as it does at start-up, is near a full collection anyway. */
    static final int QUIET_HEARTBEATS_IF_DOUBLED = 2;

    /** Less garbage than this is not worth a pause. */
    static final long LEAST_GARBAGE = 8 << 20;

    private static final String LEAST_FREE = "MinHeapFreeRatio";
    private static final String MOST_FREE = "MaxHeapFreeRatio";

    private final LongSupplier peakBytes;
    private final Runnable trim;
    private long usedAfterTrim;
    private int quietHeartbeats;

    HeapTrimmer() {
        this(HeapTrimmer::peakOfOldGeneration, HeapTrimmer::shrinkAndRegrow);
    }

    HeapTrimmer(LongSupplier peakBytes, Runnable trim) {
        this.peakBytes = peakBytes;
        this.trim = trim;
    }

    void onChange() {
        quietHeartbeats = 0;
    }

    @Override
    public void onPass(Report report, Duration took) {}

    @Override
    public void onHeartbeat() {
        quietHeartbeats++;
        if (quietHeartbeats != QUIET_HEARTBEATS_IF_DOUBLED && quietHeartbeats % QUIET_HEARTBEATS != 0) {
            return;
        }
        long enough = quietHeartbeats < QUIET_HEARTBEATS ? usedAfterTrim : usedAfterTrim / 4;
        if (peakBytes.getAsLong() - usedAfterTrim > Math.max(LEAST_GARBAGE, enough)) {
            trim.run();
            usedAfterTrim = peakBytes.getAsLong();
        }
    }

    /** Pages stay resident after an ordinary collection, so the peak since the last trim counts. */
    private static long peakOfOldGeneration() {
        return ManagementFactory.getMemoryPoolMXBeans().stream()
                .filter(pool -> pool.getName().equals("Tenured Gen"))
                .mapToLong(pool -> pool.getPeakUsage().getUsed())
                .sum();
    }

    /** The first collection unmaps the free pages. The second maps as many again, which cost nothing until they are used. */
    private static void shrinkAndRegrow() {
        HotSpotDiagnosticMXBean jvm = ManagementFactory.getPlatformMXBean(HotSpotDiagnosticMXBean.class);
        String leastFree = jvm.getVMOption(LEAST_FREE).getValue();
        String mostFree = jvm.getVMOption(MOST_FREE).getValue();
        jvm.setVMOption(LEAST_FREE, "0");
        jvm.setVMOption(MOST_FREE, "0");
        System.gc();
        jvm.setVMOption(MOST_FREE, mostFree);
        jvm.setVMOption(LEAST_FREE, leastFree);
        System.gc();
        ManagementFactory.getMemoryPoolMXBeans().forEach(MemoryPoolMXBean::resetPeakUsage);
    }
}

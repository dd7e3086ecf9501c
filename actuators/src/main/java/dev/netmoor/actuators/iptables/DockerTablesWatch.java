package dev.netmoor.actuators.iptables;

import com.google.common.util.concurrent.ThreadFactoryBuilder;
import com.google.common.util.concurrent.Uninterruptibles;
import dev.netmoor.actuators.nftables.NftablesReader;
import dev.netmoor.actuators.nftables.Notification;
import dev.netmoor.actuators.watch.LastSeenState;
import dev.netmoor.model.net.Family;
import dev.netmoor.model.resource.networks.Address;
import java.util.List;
import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;

/**
 * Reads {@link DockerTables}, and reports when the result changes. Docker rewrites whole chains for each container, so
 * a notification alone proves nothing, and a background thread reads the tables again. It is thread-safe.
 */
public final class DockerTablesWatch implements AutoCloseable {
    private final NftablesReader reader = new NftablesReader();
    private volatile List<Address> addresses = List.of();
    private final LastSeenState<DockerTables> tables = new LastSeenState<>(() -> DockerTables.read(reader, addresses));
    private final Runnable report;

    /** The queue holds one read, because a read that has not started covers all notifications so far. */
    private final ExecutorService executor = new ThreadPoolExecutor(
            1,
            1,
            0,
            TimeUnit.SECONDS,
            new ArrayBlockingQueue<>(1),
            new ThreadFactoryBuilder()
                    .setDaemon(true)
                    .setNameFormat("netmoor-docker-tables")
                    .build(),
            new ThreadPoolExecutor.DiscardPolicy());

    /** Watches the calling thread's namespace, and reports at most once after each {@link #read}. */
    public DockerTablesWatch(Runnable report) {
        this.report = report;
    }

    public DockerTables read(List<Address> ofHost) {
        addresses = ofHost;
        return tables.read();
    }

    /** Schedules a read if the notification concerns Docker's tables. It does not block. */
    public void onNotification(Notification notification) {
        if (Stream.of(Family.values()).map(DockerTables::tableOf).anyMatch(notification::isWithin)) {
            executor.execute(() -> {
                if (tables.hasDrifted()) {
                    report.run();
                }
            });
        }
    }

    @Override
    public void close() {
        executor.shutdown();
        Uninterruptibles.awaitTerminationUninterruptibly(executor);
        reader.close();
    }
}

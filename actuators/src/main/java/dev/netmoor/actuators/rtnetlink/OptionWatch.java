package dev.netmoor.actuators.rtnetlink;

import dev.netmoor.actuators.error.ActuatorException;
import dev.netmoor.actuators.linux.Inode;
import dev.netmoor.actuators.netlink.NetlinkSocket;
import dev.netmoor.actuators.watch.DriftListener;
import dev.netmoor.actuators.watch.Watch;
import dev.netmoor.actuators.watch.Watcher;
import dev.netmoor.model.resource.networks.DeviceOption;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.atomic.AtomicBoolean;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Detects changes to device options, which netlink does not announce. Inotify sees a write to a sysctl's file only if
 * it goes through netmoor's own mount of /proc, so each option is also polled once a second.
 */
final class OptionWatch implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(OptionWatch.class);

    private final @Nullable DriftListener driftListener;
    private final Map<String, List<Watch>> watches = new HashMap<>();
    /** Only the watcher's thread uses this socket. */
    private @Nullable NetlinkSocket socket;

    OptionWatch(@Nullable DriftListener driftListener) {
        this.driftListener = driftListener;
    }

    void watchOnly(List<DeviceOption> options) {
        Set<String> stale = new HashSet<>(watches.keySet());
        for (DeviceOption option : options) {
            stale.remove(option.key());
            add(option);
        }
        stale.forEach(key -> end(watches.remove(key)));
    }

    void add(DeviceOption option) {
        if (driftListener == null || !OptionCodec.of(option.option()).isPolled()) {
            return;
        }
        if (socket == null) {
            socket = NetlinkSocket.open(NetlinkSocket.ROUTE);
        }
        Runnable check = check(new Links(socket), option, driftListener.onDrift());
        Watch poll = driftListener.watcher().everySecond(check);
        end(watches.put(option.key(), List.of(poll, onWrite(driftListener.watcher(), option, check))));
    }

    void drop(DeviceOption option) {
        end(watches.remove(option.key()));
    }

    private static Runnable check(Links links, DeviceOption option, Runnable onDrift) {
        AtomicBoolean reported = new AtomicBoolean();
        return () -> {
            boolean holds = links.describe(option.device())
                    .flatMap(link -> OptionActuator.value(link, option.option()))
                    .filter(value -> (value != 0) == option.on())
                    .isPresent();
            if (!holds && !reported.getAndSet(true)) {
                onDrift.run();
            }
        };
    }

    private static Watch onWrite(Watcher watcher, DeviceOption option, Runnable check) {
        Optional<String> path = OptionCodec.of(option.option()).file(option.device());
        if (path.isEmpty()) {
            return Watch.NONE;
        }
        try (Inode file = Inode.at(path.get())) {
            return watcher.whenChanged(file.path(), name -> check.run());
        } catch (ActuatorException failure) {
            LOG.debug("{} is only polled: {}", option.key(), failure.getMessage());
            return Watch.NONE;
        }
    }

    private static void end(@Nullable List<Watch> ended) {
        if (ended != null) {
            ended.forEach(Watch::close);
        }
    }

    @Override
    public void close() {
        watchOnly(List.of());
        if (socket != null) {
            socket.close();
        }
    }
}

package dev.netmoor.actuators.sysctl;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.netmoor.actuators.api.Actuator;
import dev.netmoor.actuators.api.IndependentApply;
import dev.netmoor.actuators.api.SavedOriginals;
import dev.netmoor.actuators.error.ActuatorException;
import dev.netmoor.actuators.linux.Errno;
import dev.netmoor.actuators.linux.ErrnoException;
import dev.netmoor.actuators.linux.Inode;
import dev.netmoor.actuators.linux.NetworkNamespace;
import dev.netmoor.actuators.linux.OpenFile;
import dev.netmoor.actuators.watch.DriftListener;
import dev.netmoor.actuators.watch.LastSeenState;
import dev.netmoor.actuators.watch.Watch;
import dev.netmoor.model.net.Family;
import dev.netmoor.model.plan.Change;
import dev.netmoor.model.plan.Failure;
import dev.netmoor.model.plan.Observed;
import dev.netmoor.model.resource.Originals;
import dev.netmoor.model.resource.Scope;
import dev.netmoor.model.resource.networks.Sysctl;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Manages the sysctls of one network namespace. The original value is saved before a change, and later restored. */
public final class SysctlActuator implements Actuator {
    private static final int LONGEST_VALUE = 4096;

    private final NetworkNamespace namespace;
    private final Originals originals;
    private final @Nullable DriftListener driftListener;
    private final Map<String, Watch> watches = new HashMap<>();

    /** The foreign sysctls that are reported, because they affect the path of a packet. */
    private final List<Sysctl> reported;

    public SysctlActuator(
            Scope scope, NetworkNamespace namespace, Originals originals, @Nullable DriftListener driftListener) {
        this.namespace = namespace;
        this.originals = new SavedOriginals(originals, Originals.prefixOf(scope) + "sysctl ");
        this.driftListener = driftListener;
        this.reported = scope.equals(Scope.HOST)
                ? Stream.of(Family.values()).map(Sysctl::filteringAllBridges).toList()
                : List.of();
    }

    /** A sysctl whose device is gone is reported with an empty value. */
    @Override
    public Observed observe() {
        close();
        return new Observed(
                originals.all().keySet().stream()
                        .map(name -> new Sysctl(name, readAndWatch(name).orElse("")))
                        .toList(),
                reported.stream().filter(this::isSet).toList());
    }

    private boolean isSet(Sysctl sysctl) {
        return open(sysctl.name(), Inode::openToRead)
                .map(file -> {
                    try (file) {
                        return valueOf(file).equals(sysctl.value());
                    }
                })
                .orElse(false);
    }

    @Override
    public List<Failure> apply(List<Change> changes) {
        return IndependentApply.apply(changes, change -> {
            Sysctl sysctl = (Sysctl) change.resource();
            Optional.ofNullable(watches.remove(sysctl.name())).ifPresent(Watch::close);
            if (change.after() == null) {
                restore(sysctl.name());
            } else {
                overwrite(sysctl);
            }
        });
    }

    private void overwrite(Sysctl sysctl) {
        try (OpenFile file = open(sysctl.name(), Inode::openToEdit)
                .orElseThrow(() -> new ActuatorException(
                        "there is no such sysctl", "check that its device exists, and that the kernel has IPv6"))) {
            originals.remember(sysctl.name(), valueOf(file));
            write(file, sysctl.value());
        }
        readAndWatch(sysctl.name());
    }

    private void restore(String name) {
        Optional.ofNullable(originals.all().get(name))
                .ifPresent(original -> open(name, Inode::openToEdit).ifPresent(file -> {
                    try (file) {
                        write(file, original);
                    }
                }));
        originals.forget(name);
    }

    /** Skips an unchanged value, because even that write has side effects, such as resetting per-device values. */
    private static void write(OpenFile file, String value) {
        if (!valueOf(file).equals(value)) {
            file.write(value.getBytes(UTF_8), 0);
        }
    }

    /** The kernel does not announce changes, so the file is kept open and polled every second. */
    private Optional<String> readAndWatch(String name) {
        return open(name, Inode::openToRead).map(file -> {
            LastSeenState<String> value = new LastSeenState<>(() -> valueOf(file));
            Watch poll = driftListener == null
                    ? Watch.NONE
                    : driftListener.watcher().everySecond(driftListener.whenDrifted(value));
            watches.put(name, () -> {
                poll.close();
                file.close();
            });
            return value.read();
        });
    }

    /** A path under /proc/sys/net refers to the namespace of the thread that opens it. */
    private Optional<OpenFile> open(String name, Function<Inode, OpenFile> how) {
        return namespace.inside(() -> {
            try (Inode inode = Inode.at("/proc/sys/net/" + name)) {
                return Optional.of(how.apply(inode));
            } catch (ErrnoException failure) {
                if (failure.is(Errno.ENOENT)) {
                    return Optional.empty();
                }
                throw failure;
            }
        });
    }

    static String valueOf(OpenFile file) {
        return new String(file.read(LONGEST_VALUE).orElse(new byte[0]), UTF_8).strip();
    }

    @Override
    public void close() {
        watches.values().forEach(Watch::close);
        watches.clear();
    }
}

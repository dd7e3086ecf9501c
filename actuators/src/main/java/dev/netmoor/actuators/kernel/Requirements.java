package dev.netmoor.actuators.kernel;

import com.google.common.collect.ImmutableSortedMap;
import dev.netmoor.actuators.error.ActuatorException;
import dev.netmoor.actuators.linux.Inode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;

/** Checks the platform and privileges up front, so that the user gets one clear error. */
final class Requirements {
    private static final String EFFECTIVE = "CapEff:";
    private static final Map<String, Integer> CAPABILITIES =
            ImmutableSortedMap.of("CAP_NET_ADMIN", 12, "CAP_SYS_PTRACE", 19, "CAP_SYS_ADMIN", 21);

    private Requirements() {}

    static void check() {
        String platform = System.getProperty("os.name") + " on " + System.getProperty("os.arch");
        if (!Set.of("Linux on amd64", "Linux on aarch64").contains(platform)) {
            throw new ActuatorException(
                    "netmoor does not support " + platform, "run netmoor on Linux, on x86-64 or arm64");
        }
        checkCapabilities(effectiveCapabilities());
        try {
            Inode.at("/proc/self").close();
        } catch (LinkageError noNativeCode) {
            throw new ActuatorException(
                    "netmoor cannot load its native library from " + System.getProperty("java.io.tmpdir"),
                    "make that directory writable and not noexec, or name another with -Djava.io.tmpdir",
                    noNativeCode);
        }
    }

    static void checkCapabilities(long effective) {
        String missing = CAPABILITIES.entrySet().stream()
                .filter(capability -> (effective >>> capability.getValue() & 1) == 0)
                .map(Map.Entry::getKey)
                .collect(Collectors.joining(", "));
        if (!missing.isEmpty()) {
            throw new ActuatorException(
                    "netmoor lacks the privilege to manage networking (" + missing + ")", "run netmoor as root");
        }
    }

    private static long effectiveCapabilities() {
        try {
            return Files.readAllLines(Path.of("/proc/self/status")).stream()
                    .filter(line -> line.startsWith(EFFECTIVE))
                    .mapToLong(line -> Long.parseUnsignedLong(
                            line.substring(EFFECTIVE.length()).strip(), 16))
                    .findFirst()
                    .orElse(0);
        } catch (IOException failure) {
            throw new ActuatorException("netmoor cannot read /proc", "mount /proc", failure);
        }
    }
}

package dev.netmoor.actuators.linux;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.File;
import java.io.FileInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.time.Duration;
import java.time.Instant;
import java.util.Optional;
import java.util.regex.Pattern;
import java.util.stream.IntStream;

/** A container's first process between "runc create" and "runc start", while it still runs the runtime's own code. */
public record CreatedProcess(int pid) {
    /** The kernel sets this flag at a fork and clears it at an exec. A process cannot set it for itself. */
    private static final int PF_FORKNOEXEC = 0x40;

    private static final int NEWEST_PIDS = 512;
    private static final int MILLISECONDS_IN_A_TICK = 10;
    private static final Pattern FIRST_IN_ITS_NAMESPACE = Pattern.compile("\nNSpid:\t[0-9]+\t1\n");

    /** Searches the host's newest processes, so it returns nothing if very many have been forked since. */
    public static Optional<CreatedProcess> find(String containerId) {
        String last = read("/proc/loadavg").strip();
        int newest = last.isEmpty() ? 0 : Integer.parseInt(last.substring(last.lastIndexOf(' ') + 1));
        return IntStream.iterate(newest, pid -> pid > Math.max(0, newest - NEWEST_PIDS), pid -> pid - 1)
                .filter(pid -> new File("/proc/" + pid).exists())
                .filter(pid -> read("/proc/" + pid + "/cgroup").contains(containerId))
                .filter(pid -> FIRST_IN_ITS_NAMESPACE
                        .matcher(read("/proc/" + pid + "/status"))
                        .find())
                .mapToObj(CreatedProcess::new)
                .findFirst()
                .filter(CreatedProcess::awaitsStart);
    }

    /** While this is true, no instruction of the container has run, so its namespaces are as Docker made them. */
    public boolean awaitsStart() {
        return StatField.FLAGS
                .of(pid, pid)
                .filter(flags -> (flags & PF_FORKNOEXEC) != 0)
                .isPresent();
    }

    /** The kernel gives the process's age to within 10 ms. */
    public boolean existedAt(Instant time) {
        Duration since = Duration.between(time, Instant.now());
        String uptime = read("/proc/uptime").split("[ \n]", 2)[0].replace(".", "");
        return !uptime.isEmpty()
                && StatField.START_TIME
                        .of(pid, pid)
                        .filter(started ->
                                (Long.parseLong(uptime) - started) * MILLISECONDS_IN_A_TICK >= since.toMillis())
                        .isPresent();
    }

    private static String read(String file) {
        try (InputStream stream = new FileInputStream(file)) {
            return new String(stream.readAllBytes(), ISO_8859_1);
        } catch (IOException ended) {
            return "";
        }
    }
}

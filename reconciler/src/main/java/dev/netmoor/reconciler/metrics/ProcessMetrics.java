package dev.netmoor.reconciler.metrics;

import io.micrometer.core.instrument.FunctionCounter;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.binder.MeterBinder;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** Prometheus's usual process metrics. Micrometer's own would load JMX, and do not include resident memory. */
record ProcessMetrics(Instant start) implements MeterBinder {

    @Override
    public void bindTo(MeterRegistry registry) {
        Gauge.builder("process.start.time.seconds", start::getEpochSecond)
                .description("When the daemon started, in Unix time")
                .register(registry);
        FunctionCounter.builder("process.cpu.seconds", ProcessHandle.current(), ProcessMetrics::cpuSeconds)
                .description("CPU time used")
                .register(registry);
        Gauge.builder("process.resident.memory.bytes", () -> numberAfter("VmRSS:", "/proc/self/status") * 1024)
                .description("Resident memory")
                .register(registry);
        Gauge.builder("process.open.fds", ProcessMetrics::openDescriptors)
                .description("Open file descriptors")
                .register(registry);
        Gauge.builder("process.max.fds", () -> numberAfter("Max open files", "/proc/self/limits"))
                .description("The limit on open file descriptors")
                .register(registry);
    }

    private static double cpuSeconds(ProcessHandle process) {
        return process.info()
                .totalCpuDuration()
                .map(used -> used.toMillis() / 1000.0)
                .orElse(Double.NaN);
    }

    private static double numberAfter(String heading, String file) {
        try {
            Matcher number = Pattern.compile(heading + "\\s+([0-9]+)").matcher(Files.readString(Path.of(file)));
            return number.find() ? Double.parseDouble(number.group(1)) : Double.NaN;
        } catch (IOException unknown) {
            return Double.NaN;
        }
    }

    private static double openDescriptors() {
        try (Stream<Path> descriptors = Files.list(Path.of("/proc/self/fd"))) {
            return (double) descriptors.count();
        } catch (IOException unknown) {
            return Double.NaN;
        }
    }
}

package dev.netmoor.reconciler.doctor;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.google.common.base.Splitter;
import dev.netmoor.model.problem.ErrorDetail;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;

/** The flags and daemon.json keys of dockerd, which its API does not report. */
record DockerdOptions(Map<String, String> values) {
    private static final Set<String> FALSE = Set.of("0", "f", "false");

    /** Throws {@link Probed.Unknown} unless exactly one dockerd process can be this host's. */
    static DockerdOptions ofRunningEngine() {
        List<Path> engines = processesNamed("dockerd");
        if (engines.size() != 1) {
            throw new Probed.Unknown(new ErrorDetail(
                    "cannot identify dockerd's process, so its options are unknown",
                    "run netmoor doctor as root, in the host's PID namespace"));
        }
        return of(
                Splitter.on('\0')
                        .splitToList(textOf(engines.get(0).resolve("cmdline")).orElse("")),
                DockerdOptions::configAt);
    }

    /** Returns the directories in /proc of this host's processes with that name. */
    static List<Path> processesNamed(String name) {
        return ProcessHandle.allProcesses()
                .map(process -> Path.of("/proc", Long.toString(process.pid())))
                .filter(process ->
                        textOf(process.resolve("comm")).equals(Optional.of(name + "\n")) && mayShareOurNetwork(process))
                .toList();
    }

    static Map<String, String> flagsIn(List<String> words) {
        Map<String, String> values = new HashMap<>();
        for (int at = 0; at < words.size(); at++) {
            if (words.get(at).startsWith("--")) {
                List<String> flag =
                        Splitter.on('=').limit(2).splitToList(words.get(at).substring(2));
                boolean valueFollows =
                        at + 1 < words.size() && !words.get(at + 1).startsWith("-");
                values.put(flag.get(0), flag.size() == 2 ? flag.get(1) : valueFollows ? words.get(at + 1) : "true");
            }
        }
        return values;
    }

    static DockerdOptions of(List<String> words, Function<String, JsonNode> configFiles) {
        Map<String, String> values = flagsIn(words);
        configFiles
                .apply(values.getOrDefault("config-file", "/etc/docker/daemon.json"))
                .properties()
                .forEach(key -> values.putIfAbsent(key.getKey(), key.getValue().asText()));
        return new DockerdOptions(values);
    }

    boolean turnsOff(String option) {
        return FALSE.contains(values.getOrDefault(option, "").toLowerCase(Locale.ROOT));
    }

    boolean turnsOn(String option) {
        return values.containsKey(option) && !turnsOff(option);
    }

    private static JsonNode configAt(String name) {
        ObjectMapper json = new ObjectMapper();
        try {
            return json.readTree(Files.readAllBytes(Path.of(name)));
        } catch (NoSuchFileException absent) {
            return json.createObjectNode();
        } catch (IOException unreadable) {
            throw new Probed.Unknown(
                    new ErrorDetail(name + " cannot be read as JSON", "correct it, or run netmoor doctor as root"));
        }
    }

    /** Only root can tell a dockerd in a container from the host's own. */
    private static boolean mayShareOurNetwork(Path process) {
        try {
            return Files.readSymbolicLink(process.resolve("ns/net"))
                    .equals(Files.readSymbolicLink(Path.of("/proc/self/ns/net")));
        } catch (IOException denied) {
            return true;
        }
    }

    /** Reads a file that may not exist, as is common in /proc. */
    static Optional<String> textOf(Path file) {
        try (InputStream stream = Files.newInputStream(file)) {
            return Optional.of(new String(stream.readAllBytes(), UTF_8));
        } catch (IOException absent) {
            return Optional.empty();
        }
    }
}

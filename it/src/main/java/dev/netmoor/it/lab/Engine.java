package dev.netmoor.it.lab;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.regex.Pattern;

/**
 * A Docker engine from the lab's cache, or from a folder that the user names. There is one instance for each engine.
 */
public final class Engine {
    public static final Engine DOCKER_28 = new Engine("28", "28");
    public static final Engine DOCKER_20_10 = new Engine("20.10", "20.10");

    private static final Pattern VERSION = Pattern.compile("Docker version ([0-9][^,\\s]*)");
    private static final Map<String, Engine> BY_NAME =
            new ConcurrentHashMap<>(Map.of(DOCKER_28.name, DOCKER_28, DOCKER_20_10.name, DOCKER_20_10));

    private final String name;
    private final String version;

    private Engine(String name, String version) {
        this.name = name;
        this.version = version;
    }

    public String version() {
        return version;
    }

    public boolean isAtLeast(int majorVersion) {
        return Integer.parseInt(version.replaceFirst("[^0-9].*", "")) >= majorVersion;
    }

    /** The value for {@code host up --engine}. */
    String name() {
        return name;
    }

    @Override
    public String toString() {
        return "Docker " + version;
    }

    /**
     * Returns the engines in NETMOOR_LAB_ENGINES, or the lab's defaults. Scenarios that need one engine use the first.
     */
    static List<Engine> chosen() {
        var names = System.getenv().getOrDefault("NETMOOR_LAB_ENGINES", "").strip();
        return names.isEmpty()
                ? List.of(DOCKER_28, DOCKER_20_10)
                : Arrays.stream(names.split("[, ]+"))
                        .map(name -> BY_NAME.computeIfAbsent(name, Engine::inFolder))
                        .toList();
    }

    private static Engine inFolder(String folder) {
        if (!folder.startsWith("/")) {
            throw new IllegalArgumentException("There is no engine '" + folder + "' in the lab. In NETMOOR_LAB_ENGINES,"
                    + " name 28, 20.10, or a folder by an absolute path without spaces or commas.");
        }
        var fault = "NETMOOR_LAB_ENGINES: " + folder + " has no dockerd that prints its version."
                + " Unpack Docker's static tarball, and name the folder that holds dockerd.";
        try {
            var dockerd = new ProcessBuilder(folder + "/dockerd", "--version").start();
            var answer = VERSION.matcher(new String(dockerd.getInputStream().readAllBytes(), UTF_8));
            if (!answer.lookingAt()) {
                throw new IllegalArgumentException(fault);
            }
            return new Engine(folder, answer.group(1));
        } catch (IOException failure) {
            throw new IllegalArgumentException(fault, failure);
        }
    }
}

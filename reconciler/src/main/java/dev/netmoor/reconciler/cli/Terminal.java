package dev.netmoor.reconciler.cli;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;

/** Decides whether standard output may be coloured. */
final class Terminal {
    private Terminal() {}

    /**
     * {@link System#console} is unsuitable: it also checks standard input, and in some Java releases checks neither.
     */
    static boolean supportsColour(Map<String, String> environment) {
        if (!environment.getOrDefault("NO_COLOR", "").isEmpty()
                || environment.getOrDefault("TERM", "dumb").equals("dumb")) {
            return false;
        }
        try {
            return Files.readSymbolicLink(Path.of("/proc/self/fd/1"))
                    .toString()
                    .matches("/dev/(pts/[0-9]+|tty.*|console)");
        } catch (IOException noProc) {
            return false;
        }
    }
}

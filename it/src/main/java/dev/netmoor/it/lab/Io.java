package dev.netmoor.it.lab;

import java.io.IOException;
import java.io.UncheckedIOException;

/** Converts IOException to an unchecked exception, so that an I/O error in the lab simply fails the scenario. */
final class Io {
    interface Source<T> {
        T get() throws IOException;
    }

    interface Action {
        void run() throws IOException;
    }

    private Io() {}

    static <T> T get(Source<T> source) {
        try {
            return source.get();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    static void run(Action action) {
        try {
            action.run();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}

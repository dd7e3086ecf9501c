package dev.netmoor.reconciler.daemon;

import dev.netmoor.model.text.BadInputException;
import dev.netmoor.reconciler.source.policy.PolicyLocation;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;

/** The paths and addresses that netmoor uses on this host. */
public record DaemonConfig(URI docker, PolicyLocation policy, Path stateDirectory, Path socket) {
    static String bootId() {
        return readKernel("/proc/sys/kernel/random/boot_id");
    }

    static String hostname() {
        return readKernel("/proc/sys/kernel/hostname");
    }

    private static String readKernel(String file) {
        try {
            return Files.readString(Path.of(file)).strip();
        } catch (IOException failure) {
            throw new BadInputException("there is no " + file, "run netmoor on Linux, with /proc mounted");
        }
    }
}

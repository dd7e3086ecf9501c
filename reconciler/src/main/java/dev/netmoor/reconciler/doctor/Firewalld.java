package dev.netmoor.reconciler.doctor;

import dev.netmoor.actuators.kernel.HostInspector;
import dev.netmoor.actuators.nftables.TableName;
import dev.netmoor.model.problem.ErrorDetail;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * The state of firewalld on this host.
 *
 * @param zoned the interfaces in its permanent zones; a trailing "+" is a wildcard
 */
record Firewalld(boolean running, List<String> zoned) {
    private static final Path ZONES = Path.of("/etc/firewalld/zones");
    private static final Pattern INTERFACE = Pattern.compile("<interface\\s+name=[\"']([^\"']+)");

    /** Only the permanent zones count, because a reload drops whatever was added without --permanent. */
    static Firewalld read() {
        if (!HostInspector.hasNftablesChain(new TableName("inet", "firewalld"), "filter_FORWARD")) {
            return new Firewalld(false, List.of());
        }
        try (Stream<Path> files = Files.isDirectory(ZONES) ? Files.list(ZONES) : Stream.empty()) {
            return new Firewalld(
                    true,
                    files.filter(file -> file.toString().endsWith(".xml"))
                            .flatMap(file -> DockerdOptions.textOf(file).stream())
                            .flatMap(zone -> INTERFACE.matcher(zone).results())
                            .map(match -> match.group(1))
                            .toList());
        } catch (IOException unreadable) {
            throw new Probed.Unknown(new ErrorDetail(ZONES + " cannot be read", "run netmoor doctor as root"));
        }
    }

    boolean hasZoneFor(String device) {
        return zoned.stream()
                .anyMatch(name -> name.endsWith("+")
                        ? device.startsWith(name.substring(0, name.length() - 1))
                        : device.equals(name));
    }
}

package dev.netmoor.reconciler.source.docker;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import com.fasterxml.jackson.databind.node.ObjectNode;
import com.google.common.base.Splitter;
import dev.netmoor.model.net.IpAddress;
import java.io.IOException;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;

/**
 * Finds a starting container's published ports in the command lines of docker-proxy. The proxy relays before the start
 * is over, so the firewall needs those ports before Docker reports them.
 */
final class DockerProxies {
    private DockerProxies() {}

    /** Adds the ports that are relayed to one of these addresses, in the form of an inspect reply. */
    static void addPorts(List<IpAddress> addresses, ObjectNode ports) {
        try (DirectoryStream<Path> processes = Files.newDirectoryStream(Path.of("/proc"), "[0-9]*")) {
            for (Path process : processes) {
                List<String> words = proxyArgumentsOf(process);
                if (IpAddress.tryParse(valueOf("-container-ip", words))
                        .filter(addresses::contains)
                        .isPresent()) {
                    ports.withArrayProperty(valueOf("-container-port", words) + "/" + valueOf("-proto", words))
                            .addObject()
                            .put("HostIp", valueOf("-host-ip", words))
                            .put("HostPort", valueOf("-host-port", words));
                }
            }
        } catch (IOException failure) {
            throw new DockerException("cannot list the processes in /proc", "run netmoor with /proc mounted", failure);
        }
    }

    /** Any process can take the proxy's name, so only root's processes in the host's network namespace count. */
    private static List<String> proxyArgumentsOf(Path process) {
        try {
            boolean isProxy = Files.readString(process.resolve("comm"), ISO_8859_1)
                            .equals("docker-proxy\n")
                    && Files.readString(process.resolve("status"), ISO_8859_1).contains("\nUid:\t0\t")
                    && Files.isSameFile(process.resolve("ns/net"), Path.of("/proc/self/ns/net"));
            return isProxy
                    ? Splitter.on('\0').splitToList(Files.readString(process.resolve("cmdline"), ISO_8859_1))
                    : List.of();
        } catch (IOException ended) {
            return List.of();
        }
    }

    private static String valueOf(String option, List<String> words) {
        int index = words.indexOf(option);
        return index < 0 || index + 1 == words.size() ? "" : words.get(index + 1);
    }
}

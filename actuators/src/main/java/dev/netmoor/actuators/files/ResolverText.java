package dev.netmoor.actuators.files;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.netmoor.model.net.IpAddress;
import dev.netmoor.model.resource.dns.ResolvConf;
import dev.netmoor.model.resource.templates.RenderedFile;
import java.util.List;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * The text of a resolv.conf. netmoor prepends two lines to Docker's file and comments out Docker's servers, so the
 * original can be restored byte for byte from the file alone.
 */
final class ResolverText {
    private static final String HEADER = "# netmoor answers here while the setting dns is on. Docker's file: ";
    private static final String COMMENTED_OUT = "#netmoor# ";
    private static final Pattern SERVER = Pattern.compile("\\s*nameserver\\s+([^\\s#;%]+).*", Pattern.DOTALL);
    private static final String EXTERNAL_SERVERS_COMMENT = "# ExtServers: ";
    private static final Pattern EXTERNAL_SERVER = Pattern.compile("[\\[ (]([0-9a-fA-F.:]+)(?=[] )])");
    private static final int DIGEST_DIGITS = 16;

    private final List<String> lines;
    private final List<IpAddress> servers;

    ResolverText(byte[] content) {
        lines = Lines.of(content);
        servers = lines.stream().flatMap(line -> serverOn(line).stream()).toList();
    }

    List<IpAddress> servers() {
        return servers;
    }

    /**
     * Returns the upstream servers of Docker's resolver. Docker 26 and later list them in a comment, such as
     * "[host(10.0.0.2) 10.0.0.3]".
     */
    List<IpAddress> externalServers() {
        return lines.stream()
                .filter(line -> line.startsWith(EXTERNAL_SERVERS_COMMENT))
                .flatMap(line -> EXTERNAL_SERVER.matcher(line).results())
                .flatMap(server -> IpAddress.tryParse(server.group(1)).stream())
                .toList();
    }

    boolean isOurs() {
        return servers().contains(ResolvConf.NETMOOR.server())
                && lines.stream().anyMatch(line -> line.startsWith(HEADER) || line.startsWith(COMMENTED_OUT));
    }

    /** Returns whether netmoor wrote the file and nobody has changed it since. */
    boolean isIntact() {
        return lines.equals(new ResolverText(new ResolverText(restored()).rewritten()).lines);
    }

    byte[] rewritten() {
        String digest = RenderedFile.digestOf(bytesOf(lines.stream())).substring(0, DIGEST_DIGITS);
        return bytesOf(Stream.concat(
                Stream.of(HEADER + digest + "\n", "nameserver " + ResolvConf.NETMOOR.server() + "\n"),
                lines.stream().map(line -> serverOn(line).isPresent() ? COMMENTED_OUT + line : line)));
    }

    byte[] restored() {
        return bytesOf(lines.stream()
                .filter(line ->
                        !line.startsWith(HEADER) && !serverOn(line).equals(Optional.of(ResolvConf.NETMOOR.server())))
                .map(line -> line.startsWith(COMMENTED_OUT) ? line.substring(COMMENTED_OUT.length()) : line));
    }

    private static Optional<IpAddress> serverOn(String line) {
        if (!line.contains("nameserver")) {
            return Optional.empty();
        }
        Matcher server = SERVER.matcher(line);
        return server.matches() ? IpAddress.tryParse(server.group(1)) : Optional.empty();
    }

    private static byte[] bytesOf(Stream<String> lines) {
        return lines.collect(Collectors.joining()).getBytes(ISO_8859_1);
    }
}

package dev.netmoor.actuators.nftables;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import com.google.common.base.Splitter;
import com.google.common.io.Resources;
import dev.netmoor.model.net.Family;
import dev.netmoor.model.net.IpAddress;
import dev.netmoor.model.net.Protocol;
import dev.netmoor.model.resource.Marks;
import dev.netmoor.model.resource.dns.ResolvConf;
import dev.netmoor.model.resource.services.BackendBuckets;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** One of the {@code .nft} files, with the values of its variables. */
record Template(String file, Map<String, Object> variables, Set<String> words) {
    private static final Pattern VARIABLE = Pattern.compile("\\$([A-Z]+(?:_[A-Z]+)*)");
    private static final String EACH_PROTOCOL = "$EACH_PROTOCOL";
    private static final String EACH_FOREIGN_NAME = "$EACH_FOREIGN_NAME";

    /** The bridges of libvirt, Proxmox, LXC, LXD, Incus, Podman and Kubernetes start with these. */
    private static final List<String> FOREIGN_PREFIXES =
            List.of("virbr", "vmbr", "lxcbr", "lxdbr", "incusbr", "podman", "cni");

    private static final Map<String, String> FILES = new ConcurrentHashMap<>();

    private static final Map<String, Object> CONSTANTS = Map.ofEntries(
            Map.entry("BIT", "0x" + Integer.toHexString(Marks.FIREWALL_BIT)),
            Map.entry("OTHER_BITS", "0x" + Integer.toHexString(~Marks.FIREWALL_BIT)),
            Map.entry("JUDGED", Marks.JUDGED_LABEL),
            Map.entry("BY_NAME", Marks.BY_NAME_LABEL),
            Map.entry("AUDITED_INBOUND", Marks.AUDITED_INBOUND_LABEL),
            Map.entry("AUDITED_OUTBOUND", Marks.AUDITED_OUTBOUND_LABEL),
            Map.entry("OUTSIDE_PEER", Marks.OUTSIDE_PEER_LABEL),
            Map.entry("ENCRYPTED_PORT", Marks.ENCRYPTED_OVERLAY_PORT),
            Map.entry("WIREGUARD", Marks.WIREGUARD_DEVICE),
            Map.entry("LOG_GROUP", Marks.LOG_GROUP),
            Map.entry("RELAYED", Marks.RELAYED_PRIORITY),
            Map.entry("BUCKETS", BackendBuckets.BUCKETS),
            Map.entry("RESOLVER", ResolvConf.NETMOOR.server()));

    static Template of(String file) {
        return new Template(file, CONSTANTS, Set.of());
    }

    Template with(String name, Object value) {
        return with(Map.of(name, value));
    }

    Template with(Map<String, ?> more) {
        Map<String, Object> all = new HashMap<>(variables);
        all.putAll(more);
        return new Template(file, all, words);
    }

    /** Keeps the rules and chains that end in "#only" or "#for" and one of these words. All others with such an end go. */
    Template keeping(Collection<?> kept) {
        return new Template(file, variables, kept.stream().map(Object::toString).collect(Collectors.toSet()));
    }

    /** Substitutes the variables here and not with nft's "define", because a reused context refuses a redefinition. */
    String text() {
        String rules = keptLines().stream()
                .flatMap(Template::forEachProtocol)
                .flatMap(Template::forEachForeignName)
                .flatMap(this::forEachBlock)
                .collect(Collectors.joining("\n", "", "\n"));
        return VARIABLE.matcher(rules)
                .replaceAll(found -> requireNonNull(variables.get(found.group(1)), found.group())
                        .toString());
    }

    private List<String> keptLines() {
        List<String> kept = new ArrayList<>();
        boolean inOmittedChain = false;
        for (String line : FILES.computeIfAbsent(file, Template::read).lines().toList()) {
            int condition = line.startsWith("#") ? -1 : Math.max(line.indexOf(" #for "), line.indexOf(" #only "));
            boolean omitted = condition >= 0
                    && Splitter.on(' ').splitToStream(line.substring(condition)).noneMatch(words::contains);
            inOmittedChain |= omitted && line.startsWith("chain ");
            if (!omitted && !inOmittedChain) {
                kept.add(condition < 0 ? line : line.substring(0, condition));
            }
            inOmittedChain &= !line.equals("}");
        }
        return kept;
    }

    /**
     * Repeats an IPv6 rule that has $EACH_PROTOCOL in its key for each protocol with ports, with that protocol's number
     * in the key. nft accepts no constant there, so the number is computed from a field of the right type.
     */
    private static Stream<String> forEachProtocol(String line) {
        if (!line.contains(EACH_PROTOCOL)) {
            return Stream.of(line);
        }
        return Stream.of(Protocol.values())
                .map(protocol -> "    meta l4proto " + protocol.number() + " "
                        + line.strip().replace(EACH_PROTOCOL, "(ip6 nexthdr & 0 | " + protocol.number() + ")"));
    }

    private Stream<String> forEachBlock(String line) {
        for (Family family : Family.values()) {
            String variable = "$EACH_BLOCK" + Codecs.version(IpAddress.any(family));
            if (line.contains(variable)) {
                return BlockKeys.usualLengths(family).stream()
                        .map(length -> line.replace(variable, BlockKeys.of(family, "$PEER", length)));
            }
        }
        return Stream.of(line);
    }

    private static Stream<String> forEachForeignName(String line) {
        return line.contains(EACH_FOREIGN_NAME)
                ? FOREIGN_PREFIXES.stream().map(prefix -> line.replace(EACH_FOREIGN_NAME, '"' + prefix + "*\""))
                : Stream.of(line);
    }

    private static String read(String file) {
        try {
            return Resources.toString(Resources.getResource(Template.class, file + ".nft"), UTF_8);
        } catch (IOException brokenJar) {
            throw new UncheckedIOException(brokenJar);
        }
    }
}

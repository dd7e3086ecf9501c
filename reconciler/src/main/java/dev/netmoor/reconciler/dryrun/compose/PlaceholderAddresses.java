package dev.netmoor.reconciler.dryrun.compose;

import dev.netmoor.model.net.Cidr;
import dev.netmoor.model.net.Family;
import dev.netmoor.model.net.IpAddress;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Iterator;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;

/**
 * Placeholders for the addresses and hostnames that Docker has yet to choose, so that the policies can run as usual. Users never see
 * one, because {@link #reword} replaces it with a description.
 */
public final class PlaceholderAddresses {
    private static final Pattern ADDRESS =
            Pattern.compile("([0-9]{1,3}(?:\\.[0-9]{1,3}){3}|[0-9a-f]{1,4}(?::[0-9a-f]{0,4}){2,7})(/[0-9]+)?");
    private static final Pattern HOSTNAME = Pattern.compile("placeholder-[0-9]+\\.invalid");
    private static final long RESERVED_IPV4 = 0xf000_0000L;
    private static final long RESERVED_IPV6 = 0x0100L << 48;
    private static final int IPV4_HOST_BITS = 12;
    private static final int MAX_HOST_BITS = 16;

    private final Set<IpAddress> taken = new HashSet<>();
    private final List<Cidr> realSubnets = new ArrayList<>();
    private final Map<Cidr, Iterator<IpAddress>> unused = new HashMap<>();
    private final Map<String, String> descriptions = new HashMap<>();
    private long subnetsMade;

    /** Excludes the addresses in this text from use as placeholders, or {@link #reword} would replace them too. */
    void avoid(String text) {
        ADDRESS.matcher(text.toLowerCase(Locale.ROOT))
                .results()
                .forEach(found -> IpAddress.tryParse(found.group(1)).ifPresent(taken::add));
    }

    void avoid(Cidr subnet) {
        realSubnets.add(subnet);
    }

    /** Returns a subnet from a reserved block that no real network uses. */
    Cidr subnet(Family family, String network) {
        Cidr block = reserved(family);
        descriptions.put(block.toString(), describe(family, "subnet", network));
        return block;
    }

    /** Docker uses a subnet's first address as the gateway by default. */
    IpAddress gateway(Cidr subnet, String network) {
        IpAddress first = at(subnet, 1);
        if (taken.add(first)) {
            descriptions.put(first.toString(), describe(subnet.family(), "gateway", network));
        }
        return first;
    }

    /** The address is inside the subnet if there is room, so that rules for the whole subnet apply to it. */
    IpAddress address(Cidr subnet, String container) {
        Iterator<IpAddress> candidates = unused.computeIfAbsent(subnet, PlaceholderAddresses::fromTheTop);
        while (candidates.hasNext()) {
            IpAddress candidate = candidates.next();
            if (taken.add(candidate)) {
                descriptions.put(candidate.toString(), describe(subnet.family(), "address", container));
                return candidate;
            }
        }
        return address(reserved(subnet.family()), container);
    }

    String hostname(String container) {
        String name = "placeholder-" + descriptions.size() + ".invalid";
        descriptions.put(name, "<hostname of " + container + ">");
        return name;
    }

    /** Replaces each placeholder in the text with a description, such as "&lt;address of web&gt;". */
    public String reword(String text) {
        if (descriptions.isEmpty()) {
            return text;
        }
        String named = HOSTNAME.matcher(text)
                .replaceAll(found -> Matcher.quoteReplacement(descriptions.getOrDefault(found.group(), found.group())));
        return ADDRESS.matcher(named)
                .replaceAll(found -> Matcher.quoteReplacement(descriptions.getOrDefault(
                        found.group(),
                        descriptions.getOrDefault(found.group(1), found.group(1))
                                + Objects.requireNonNullElse(found.group(2), ""))));
    }

    private Cidr reserved(Family family) {
        while (true) {
            subnetsMade++;
            Cidr block = family == Family.IPV4
                    ? new Cidr(
                            new IpAddress(family, 0, (RESERVED_IPV4 + (subnetsMade << IPV4_HOST_BITS)) & 0xffff_ffffL),
                            family.bits() - IPV4_HOST_BITS)
                    : new Cidr(new IpAddress(family, RESERVED_IPV6 + subnetsMade, 0), 64);
            if (realSubnets.stream().noneMatch(real -> real.length() > 1 && real.overlaps(block))) {
                return block;
            }
        }
    }

    private static Iterator<IpAddress> fromTheTop(Cidr subnet) {
        int size = 1 << Math.min(MAX_HOST_BITS, subnet.family().bits() - subnet.length());
        return IntStream.iterate(size - 2, offset -> offset > 1, offset -> offset - 1)
                .mapToObj(offset -> at(subnet, offset))
                .iterator();
    }

    private static IpAddress at(Cidr subnet, int offset) {
        return new IpAddress(
                subnet.family(), subnet.network().high(), subnet.network().low() + offset);
    }

    private static String describe(Family family, String what, String whose) {
        return "<" + (family == Family.IPV6 ? "IPv6 " : "") + what + " of " + whose + ">";
    }
}

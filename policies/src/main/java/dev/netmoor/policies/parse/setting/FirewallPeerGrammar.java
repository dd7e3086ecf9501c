package dev.netmoor.policies.parse.setting;

import com.google.common.base.CharMatcher;
import dev.netmoor.model.net.IpAddress;
import dev.netmoor.model.settings.Peer;
import dev.netmoor.model.text.BadInputException;
import dev.netmoor.model.text.Text;
import java.util.regex.Pattern;

/** The peer of a firewall item: {@code @LIST}, {@code network:NAME}, {@code dns:NAME}, or any form of {@link PeerGrammar}. */
public final class FirewallPeerGrammar {
    /** The name is kept in the comment of an nftables element, which has at most 128 characters. */
    private static final int LONGEST_DNS_NAME = 127;

    private static final Pattern SPACED_PREFIX = Pattern.compile("(?i)(?<= )(dns|network) ?: ?");
    private static final Pattern DNS_NAME = Pattern.compile("(\\*\\.)?([a-z0-9_-]{1,63}\\.)*[a-z0-9_-]{1,63}");

    private FirewallPeerGrammar() {}

    /** Removes the stray spaces that would split such a peer into several words. */
    static String closedUp(String item) {
        return SPACED_PREFIX.matcher(item).replaceAll("$1:").replace(" @ ", " @");
    }

    public static Peer parse(String text) {
        String folded = Tokens.folded(text);
        if (folded.startsWith("@")) {
            return new Peer.AddressList(listName(text.substring(1)));
        }
        if (folded.startsWith("dns:")) {
            return dnsName(folded.substring("dns:".length()));
        }
        if (!folded.startsWith("network:")) {
            return PeerGrammar.parse(text);
        }
        String network = text.substring("network:".length());
        if (!Names.isName(network)) {
            throw new BadInputException(
                    Text.quoted(text) + " does not name a network",
                    "write it like network:backend; see docker network ls");
        }
        return new Peer.OnNetwork(network);
    }

    /** Returns the name in lower case. */
    public static String listName(String text) {
        return Names.afterAtSign(text, "a list", "office");
    }

    private static Peer dnsName(String written) {
        String name = CharMatcher.is('.').trimTrailingFrom(written);
        if (IpAddress.tryParse(name).isPresent()) {
            throw new BadInputException(Text.quoted(written) + " is an address", "write it without dns:");
        }
        if (!DNS_NAME.matcher(name).matches() || name.length() > LONGEST_DNS_NAME) {
            throw new BadInputException(
                    Text.quoted(written) + " is not a DNS name",
                    "write one like dns:api.example.com or dns:*.example.org, in at most " + LONGEST_DNS_NAME
                            + " ASCII characters, with no scheme, port or path");
        }
        return new Peer.DnsName(name);
    }
}

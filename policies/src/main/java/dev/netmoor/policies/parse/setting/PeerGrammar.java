package dev.netmoor.policies.parse.setting;

import com.google.common.base.Splitter;
import dev.netmoor.model.net.Cidr;
import dev.netmoor.model.settings.Peer;
import dev.netmoor.model.text.BadInputException;
import dev.netmoor.model.text.Text;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** A name, {@code label:KEY=VALUE}, an address, a block of addresses, {@code host} or {@code any}. */
public final class PeerGrammar {
    private static final String LABEL = "label:";
    private static final Pattern SPACED_LABEL = Pattern.compile("(?i)(?<![^ ])label ?: ?");
    private static final Pattern LABELLED =
            Pattern.compile("(?i)label:([\\p{L}\\p{N}_./-]+)=([\\p{L}\\p{N}_./:@+=-]+)");

    private PeerGrammar() {}

    /** Splits a normalised item into words, keeping each peer together as one word. */
    static List<String> words(String item) {
        return Splitter.on(' ')
                .splitToList(SPACED_LABEL.matcher(Tokens.closedUp(item, "=/")).replaceAll(LABEL));
    }

    static boolean isLabelled(String text) {
        return text.regionMatches(true, 0, LABEL, 0, LABEL.length());
    }

    public static Peer parse(String text) {
        if (isLabelled(text)) {
            return labelled(text);
        }
        for (Peer.Keyword keyword : Peer.Keyword.values()) {
            if (keyword.toString().equalsIgnoreCase(text)) {
                return keyword;
            }
        }
        if (text.contains(":") || text.contains("/") || Names.resemblesAddress(text)) {
            return new Peer.Addresses(text.startsWith("[") ? Cidr.of(AddressGrammar.parse(text)) : Cidr.parse(text));
        }
        if (!Names.isName(text)) {
            throw new BadInputException(
                    Text.quoted(text) + " is not the name of a container or service",
                    "write a name like db, or label:KEY=VALUE");
        }
        return new Peer.Named(text);
    }

    private static Peer labelled(String text) {
        Matcher form = LABELLED.matcher(text);
        if (!form.matches()) {
            throw new BadInputException(
                    Text.quoted(text) + " does not name a label and its value",
                    "write label:KEY=VALUE with letters, digits and _./- (in the value also :@+=)");
        }
        return new Peer.Labelled(form.group(1), form.group(2));
    }
}

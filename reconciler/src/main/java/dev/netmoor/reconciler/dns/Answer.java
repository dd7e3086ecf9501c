package dev.netmoor.reconciler.dns;

import dev.netmoor.model.net.IpAddress;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.xbill.DNS.AAAARecord;
import org.xbill.DNS.ARecord;
import org.xbill.DNS.CNAMERecord;
import org.xbill.DNS.Message;
import org.xbill.DNS.Name;
import org.xbill.DNS.Record;
import org.xbill.DNS.Section;

/**
 * What a reply says about the name that was asked for.
 *
 * @param addresses the addresses of that name or of the end of its CNAME chain, each with the lowest TTL on the way there
 * @param aliases the other names of the chain
 */
record Answer(Map<IpAddress, Duration> addresses, List<String> aliases) {
    private static final Answer NONE = new Answer(Map.of(), List.of());
    private static final int LONGEST_CHAIN = 16;

    /** Records of other names are ignored, because a server can put anything into a reply. */
    static Answer in(byte[] reply, Record question) {
        Message message;
        try {
            message = new Message(reply);
        } catch (IOException | IllegalArgumentException malformed) {
            return NONE;
        }
        if (!question.equals(message.getQuestion())) {
            return NONE;
        }
        Map<IpAddress, Duration> addresses = new LinkedHashMap<>();
        List<String> aliases = new ArrayList<>();
        long ttl = Long.MAX_VALUE;
        Name next = question.getName();
        while (next != null && aliases.size() <= LONGEST_CHAIN) {
            Name owner = next;
            next = null;
            for (Record record : message.getSection(Section.ANSWER)) {
                if (!record.getName().equals(owner)) {
                    continue;
                }
                if (record instanceof CNAMERecord alias && next == null) {
                    next = alias.getTarget();
                    aliases.add(textOf(next));
                    ttl = Math.min(ttl, record.getTTL());
                } else if (record instanceof ARecord || record instanceof AAAARecord) {
                    addresses.put(
                            IpAddress.of(record.rdataToWireCanonical()),
                            Duration.ofSeconds(Math.min(ttl, record.getTTL())));
                }
            }
        }
        return new Answer(addresses, aliases);
    }

    /** A dot within a label is written as \046, so that the label cannot pass for two and match a wildcard. */
    static String textOf(Name name) {
        return name.toString(true)
                .toLowerCase(Locale.ROOT)
                .replace("\\\\", "\\092")
                .replace("\\.", "\\046");
    }
}

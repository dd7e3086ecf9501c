package dev.netmoor.policies.parse.setting;

import com.google.common.base.Splitter;
import dev.netmoor.model.net.Family;
import dev.netmoor.model.net.IpAddress;
import dev.netmoor.model.net.Mac;
import dev.netmoor.model.settings.Setting;
import dev.netmoor.model.text.BadInputException;
import dev.netmoor.model.text.Text;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.SortedMap;
import java.util.TreeMap;

/** {@code NETWORK [ip=ADDRESS]… [mac=MAC] [ifname=NAME]}. */
final class AttachmentGrammar {
    private static final List<String> KEYS = List.of("ip", "mac", "ifname");
    private static final long MULTICAST = 1L << 40;

    private AttachmentGrammar() {}

    static Setting parse(String item) {
        List<String> words = Splitter.on(' ').splitToList(Tokens.closedUp(item, "="));
        SortedMap<Family, IpAddress> addresses = new TreeMap<>();
        Map<String, String> others = new HashMap<>();
        for (String word : words.subList(1, words.size())) {
            String[] parts = word.split("=", 2);
            String key = Tokens.folded(parts[0]);
            if (parts.length < 2 || !KEYS.contains(key)) {
                throw new BadInputException(
                        Text.quoted(word) + " is not understood",
                        Spelling.cure(
                                key,
                                parts.length < 2 ? List.of() : KEYS,
                                "write NETWORK, and then any of ip=, mac= and ifname="));
            }
            IpAddress address = key.equals("ip") ? AddressGrammar.routable(parts[1], "a container's address") : null;
            if ((address == null ? others.put(key, parts[1]) : addresses.put(address.family(), address)) != null) {
                throw new BadInputException(
                        Text.quoted(item) + " has " + key + " twice", "state it once, and ip once for each family");
            }
        }
        return new Setting.Attachment(
                Names.hostName(words.get(0)),
                List.copyOf(addresses.values()),
                Optional.ofNullable(others.get("mac"))
                        .map(AttachmentGrammar::unicast)
                        .orElse(null),
                Optional.ofNullable(others.get("ifname"))
                        .map(name -> Names.device(List.of("dev", name)))
                        .orElse(null));
    }

    private static Mac unicast(String text) {
        Mac mac = Mac.parse(text);
        if (mac.bits() == 0 || (mac.bits() & MULTICAST) != 0) {
            throw new BadInputException(mac + " cannot be a device's address", "write one that starts with 02:");
        }
        return mac;
    }
}

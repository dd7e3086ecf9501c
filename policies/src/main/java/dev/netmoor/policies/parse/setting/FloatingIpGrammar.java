package dev.netmoor.policies.parse.setting;

import com.google.common.base.Splitter;
import dev.netmoor.model.settings.Setting;
import dev.netmoor.model.text.BadInputException;
import dev.netmoor.model.text.Text;
import java.util.List;

/** {@code ADDRESS [dev NAME]} or {@code @POOL [dev NAME]}. */
public final class FloatingIpGrammar {
    private FloatingIpGrammar() {}

    static Setting parse(String text) {
        List<String> words = Splitter.on(' ').splitToList(text.replaceFirst("^@ ", "@"));
        String first = words.get(0);
        List<String> rest = words.subList(1, words.size());
        if (first.startsWith("@")) {
            return new Setting.PooledIp(poolName(first), Names.device(rest));
        }
        if (first.matches("[A-Za-z][\\w-]*")) {
            throw new BadInputException(
                    Text.quoted(first) + " is not an IP address",
                    "write one like 203.0.113.50, or @" + first + " for a pool");
        }
        return new Setting.FloatingIp(AddressGrammar.routable(first, "a floating IP"), Names.device(rest));
    }

    /** Returns the name in lower case, without the optional @. */
    public static String poolName(String text) {
        return Names.afterAtSign(text.replaceFirst("^@", ""), "a pool", "public");
    }
}

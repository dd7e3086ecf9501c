package dev.netmoor.policies.parse.setting;

import com.google.common.base.Splitter;
import dev.netmoor.model.net.IpAddress;
import dev.netmoor.model.net.Mac;
import dev.netmoor.model.settings.Setting;
import dev.netmoor.model.text.BadInputException;
import dev.netmoor.model.text.Text;
import java.util.List;

/** {@code ADDRESS=MAC [dev NAME]}. */
final class NeighborGrammar {
    private NeighborGrammar() {}

    static Setting parse(String item) {
        List<String> words = Splitter.on(' ').splitToList(Tokens.closedUp(item, "="));
        List<String> pair = Splitter.on('=').splitToList(words.get(0));
        if (pair.size() != 2) {
            throw new BadInputException(
                    Text.quoted(item) + " is not a neighbor", "write ADDRESS=MAC, like 172.17.0.200=02:00:00:00:00:01");
        }
        IpAddress address = AddressGrammar.parse(pair.get(0));
        AddressGrammar.requireOnLink(address, "a neighbor");
        return new Setting.FixedNeighbor(address, Mac.parse(pair.get(1)), Names.device(words.subList(1, words.size())));
    }
}

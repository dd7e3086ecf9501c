package dev.netmoor.policies.parse.setting;

import dev.netmoor.model.settings.Setting;
import dev.netmoor.model.text.BadInputException;
import dev.netmoor.model.text.Text;

/** {@code name=address}, or {@code name:address} as in Docker's --add-host. */
final class HostsGrammar {
    private HostsGrammar() {}

    static Setting parse(String item) {
        int separator = item.indexOf(item.contains("=") ? '=' : ':');
        if (separator < 0) {
            throw new BadInputException(
                    Text.quoted(item) + " is not a hosts entry", "write NAME=ADDRESS, like api.internal=10.9.0.4");
        }
        String name = Names.hostName(item.substring(0, separator).strip());
        return new Setting.FixedHost(
                name, AddressGrammar.parse(item.substring(separator + 1).strip()));
    }
}

package dev.netmoor.policies.parse.setting;

import dev.netmoor.model.settings.Peer;
import dev.netmoor.model.settings.Setting;
import dev.netmoor.model.text.BadInputException;
import dev.netmoor.model.text.Text;

/** {@code db}, {@code db:alias} or {@code label:KEY=VALUE:alias}. */
final class LinkGrammar {
    private LinkGrammar() {}

    static Setting parse(String item) {
        String text = withoutDockerPaths(Tokens.closedUp(item, ":=/"));
        boolean labelled = PeerGrammar.isLabelled(text);
        int colon = text.lastIndexOf(':');
        if (labelled && colon == text.indexOf(':')) {
            throw new BadInputException(
                    Text.quoted(item) + " has no alias", "write label:KEY=VALUE:ALIAS, like label:role=db:database");
        }
        if (!labelled && colon != text.indexOf(':')) {
            throw new BadInputException(Text.quoted(item) + " has more than one colon", "write NAME or NAME:ALIAS");
        }
        Peer peer = PeerGrammar.parse(colon < 0 ? text : text.substring(0, colon));
        if (!(peer instanceof Peer.Named || peer instanceof Peer.Labelled)) {
            throw new BadInputException(
                    "a link leads to a container, and " + Text.quoted(peer.toString()) + " does not name one",
                    "name a container or service, or give an address a name with the setting hosts");
        }
        return new Setting.Link(peer, Names.hostName(text.substring(colon + 1)));
    }

    /** Docker prints a link as "/db:/web/alias". */
    private static String withoutDockerPaths(String text) {
        return text.startsWith("/") ? text.substring(1).replaceFirst(":/([^/:]*/)?", ":") : text;
    }
}

package dev.netmoor.policies.parse.setting;

import dev.netmoor.model.settings.Peer;
import dev.netmoor.model.settings.Setting;
import dev.netmoor.model.text.BadInputException;
import dev.netmoor.model.text.Text;
import java.util.List;

/** {@code db [paired]}, {@code db:alias [paired]} or {@code label:KEY=VALUE:alias}. */
final class LinkGrammar {
    private static final String PAIRED = "paired";

    private LinkGrammar() {}

    static Setting parse(String item) {
        String closed = Tokens.closedUp(item, ":=/");
        int space = closed.lastIndexOf(' ');
        if (space < 0) {
            return link(item, closed, false);
        }
        String word = closed.substring(space + 1);
        if (!word.equalsIgnoreCase(PAIRED)) {
            throw new BadInputException(
                    Text.quoted(item) + " is not one link",
                    Spelling.cure(
                            Tokens.folded(word),
                            List.of(PAIRED),
                            "write NAME[:ALIAS] [paired], and put commas between links"));
        }
        return link(item, closed.substring(0, space), true);
    }

    private static Setting link(String item, String target, boolean paired) {
        String text = withoutDockerPaths(target);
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
        if (paired && labelled) {
            throw new BadInputException(
                    Text.quoted(item) + " pairs by number, and only the members of a service have numbers",
                    "name the service, like db paired");
        }
        return new Setting.Link(peer, Names.hostName(text.substring(colon + 1)), paired);
    }

    /** Docker prints a link as "/db:/web/alias". */
    private static String withoutDockerPaths(String text) {
        return text.startsWith("/") ? text.substring(1).replaceFirst(":/([^/:]*/)?", ":") : text;
    }
}

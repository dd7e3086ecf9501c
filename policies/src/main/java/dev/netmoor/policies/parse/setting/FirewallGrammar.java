package dev.netmoor.policies.parse.setting;

import dev.netmoor.model.net.Direction;
import dev.netmoor.model.net.Ports;
import dev.netmoor.model.net.Protocol;
import dev.netmoor.model.net.Traffic;
import dev.netmoor.model.settings.Setting;
import dev.netmoor.model.text.BadInputException;
import dev.netmoor.model.text.Text;
import java.util.List;

/** {@code TRAFFIC from|to PEER} or {@code none}. Traffic is ports, {@code tcp}, {@code udp}, {@code sctp}, {@code icmp} or {@code any}. */
public final class FirewallGrammar {
    public static final String NONE = "none";

    private static final List<String> WORDS = List.of(NONE, "any", "icmp", "tcp", "udp", "sctp");

    private FirewallGrammar() {}

    static Setting parse(Direction direction, String item) {
        if (item.equalsIgnoreCase(NONE)) {
            return new Setting.AllowNone(direction);
        }
        List<String> words = PeerGrammar.words(item.replaceAll("(?<=[0-9]) ?- ?(?=[0-9])", "-"));
        String preposition = direction.preposition();
        String form = "write it like \"80/tcp " + preposition + " web\" or \"any " + preposition
                + " 10.0.0.0/8\", with the peer in each item";
        // "80, 443 from web" would otherwise open port 80 to everyone.
        if (words.size() != 3 || !words.get(1).equalsIgnoreCase(preposition)) {
            String cure = words.size() == 1 ? Spelling.cure(Tokens.folded(item), List.of(NONE), form) : form;
            throw new BadInputException(
                    Text.quoted(item) + " is not \"PORTS " + preposition + " PEER\" or \"none\"", cure);
        }
        return new Setting.Allow(direction, traffic(Tokens.folded(words.get(0))), PeerGrammar.parse(words.get(2)));
    }

    private static Traffic traffic(String word) {
        if (!word.matches("[a-z]+")) {
            return Traffic.of(Ports.parse(word));
        }
        return switch (word) {
            case "any" -> Traffic.ANY;
            case "icmp" -> Traffic.ICMP;
            case "tcp", "udp", "sctp" ->
                Traffic.ofProtocols(
                        Protocol.parse(word).number(), Protocol.parse(word).number());
            default ->
                throw new BadInputException(
                        Text.quoted(word) + " is neither ports nor a protocol",
                        Spelling.cure(
                                word,
                                WORDS.subList(1, WORDS.size()),
                                "write ports like 80 or 53/udp, or tcp, udp, sctp, icmp or any"));
        };
    }
}

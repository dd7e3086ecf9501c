package dev.netmoor.policies.parse.setting;

import dev.netmoor.model.net.Direction;
import dev.netmoor.model.net.Ports;
import dev.netmoor.model.net.Protocol;
import dev.netmoor.model.net.Traffic;
import dev.netmoor.model.settings.Peer;
import dev.netmoor.model.settings.Setting;
import dev.netmoor.model.text.BadInputException;
import dev.netmoor.model.text.Text;
import java.util.List;
import java.util.stream.Stream;

/** {@code TRAFFIC from|to PEER} or {@code none}. Traffic is ports, {@code tcp}, {@code udp}, {@code sctp}, {@code icmp} or {@code any}. */
public final class FirewallGrammar {
    public static final String NONE = "none";

    private static final List<String> WORDS = List.of(NONE, "any", "icmp", "tcp", "udp", "sctp");

    private FirewallGrammar() {}

    static Setting parse(Direction direction, String item) {
        if (item.equalsIgnoreCase(NONE)) {
            return new Setting.AllowNone(direction);
        }
        List<String> words = wordsOf(item);
        String preposition = direction.preposition();
        String form = "write it like \"80/tcp " + preposition + " web\" or \"any " + preposition
                + " 10.0.0.0/8\", with the peer in each item";
        // "80, 443 from web" would otherwise open port 80 to everyone.
        if (words.size() != 3 || !words.get(1).equalsIgnoreCase(preposition)) {
            String cure = words.size() == 1 ? Spelling.cure(Tokens.folded(item), List.of(NONE), form) : form;
            throw new BadInputException(
                    Text.quoted(item) + " is not \"PORTS " + preposition + " PEER\" or \"none\"", cure);
        }
        Peer peer = FirewallPeerGrammar.parse(words.get(2));
        if (direction == Direction.INBOUND) {
            refuseDnsName(peer, "allow");
        }
        return new Setting.Allow(direction, traffic(Tokens.folded(words.get(0))), peer);
    }

    static Setting parseDeny(String item) {
        List<String> words = wordsOf(item);
        Direction direction = Stream.of(Direction.values())
                .filter(each -> words.size() == 3 && words.get(1).equalsIgnoreCase(each.preposition()))
                .findFirst()
                .orElseThrow(() -> new BadInputException(
                        Text.quoted(item) + " is not \"PORTS from PEER\" or \"PORTS to PEER\"",
                        "write it like \"any from @abusers\" or \"25/tcp to any\", with the peer in each item"));
        Peer peer = FirewallPeerGrammar.parse(words.get(2));
        refuseDnsName(peer, "deny");
        return new Setting.Deny(direction, traffic(Tokens.folded(words.get(0))), peer);
    }

    static Setting parseMode(String item) {
        List<String> modes = List.of("audit", "enforce");
        String mode = Tokens.folded(item);
        if (!modes.contains(mode)) {
            throw new BadInputException(
                    Text.quoted(item) + " is not a mode of the firewall",
                    Spelling.cure(mode, modes, "write audit or enforce"));
        }
        return new Setting.FirewallMode(mode.equals("audit"));
    }

    private static List<String> wordsOf(String item) {
        return PeerGrammar.words(FirewallPeerGrammar.closedUp(item.replaceAll("(?<=[0-9]) ?- ?(?=[0-9])", "-")));
    }

    /** A container can reach an address without looking it up, so a name can only allow, and only outbound. */
    private static void refuseDnsName(Peer peer, String key) {
        if (peer instanceof Peer.DnsName) {
            throw new BadInputException(
                    key + " cannot take " + Text.quoted(peer.toString()) + ", because only egress can go by DNS name",
                    "name addresses or a list here");
        }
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

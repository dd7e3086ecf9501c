package dev.netmoor.policies.parse.setting;

import dev.netmoor.model.net.Cidr;
import dev.netmoor.model.net.IpAddress;
import dev.netmoor.model.resource.routes.Route;
import dev.netmoor.model.settings.Peer;
import dev.netmoor.model.settings.Setting;
import dev.netmoor.model.text.BadInputException;
import dev.netmoor.model.text.Text;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** {@code CIDR|default via GATEWAY [dev NAME]}, or {@code blackhole|unreachable|prohibit CIDR}. */
final class RouteGrammar {
    private static final String DEFAULT = "default";
    private static final List<Route.Type> DEAD_ENDS =
            List.of(Route.Type.BLACKHOLE, Route.Type.UNREACHABLE, Route.Type.PROHIBIT);
    private static final List<String> FIRST_WORDS = Stream.concat(
                    Stream.of(DEFAULT), DEAD_ENDS.stream().map(Route.Type::toString))
            .toList();
    private static final String FORMS =
            "write it like \"10.8.0.0/24 via 172.17.0.9\", \"default via vpn\"" + " or \"blackhole 10.66.0.0/16\"";

    private RouteGrammar() {}

    static Setting parse(String item) {
        List<String> words = PeerGrammar.words(item);
        String first = Tokens.folded(words.get(0));
        for (Route.Type type : DEAD_ENDS) {
            if (type.toString().equals(first)) {
                return dropRoute(type, words);
            }
        }
        if (!first.equals(DEFAULT) && first.matches("[a-z]*")) {
            throw notARoute(words, Spelling.cure(first, FIRST_WORDS, FORMS));
        }
        if (words.size() < 3) {
            throw notARoute(words, FORMS);
        }
        if (!words.get(1).equalsIgnoreCase("via")) {
            throw notARoute(words, Spelling.cure(Tokens.folded(words.get(1)), List.of("via"), FORMS));
        }
        Cidr destination = first.equals(DEFAULT) ? null : Cidr.parse(words.get(0));
        return new Setting.RouteVia(
                destination, gateway(words.get(2), destination), Names.device(words.subList(3, words.size())));
    }

    private static Setting dropRoute(Route.Type type, List<String> words) {
        if (words.size() != 2) {
            throw notARoute(words, "write \"" + type + "\" and one network, like \"" + type + " 10.66.0.0/16\"");
        }
        if (words.get(1).equalsIgnoreCase(DEFAULT)) {
            throw new BadInputException(
                    "\"" + type + " default\" does not say which IP version",
                    "write \"" + type + " 0.0.0.0/0\", \"" + type + " ::/0\" or both");
        }
        return new Setting.DropRoute(type, Cidr.parse(words.get(1)));
    }

    private static Peer gateway(String text, @Nullable Cidr destination) {
        Peer gateway = PeerGrammar.parse(text);
        if (gateway == Peer.Keyword.ANY) {
            throw notOneGateway(text);
        }
        if (gateway instanceof Peer.Addresses addresses) {
            IpAddress address = addresses.block().network();
            if (!addresses.block().equals(Cidr.of(address))) {
                throw notOneGateway(text);
            }
            AddressGrammar.requireOnLink(address, "a gateway");
            if (destination != null && destination.family() != address.family()) {
                throw new BadInputException(
                        destination + " is " + destination.family() + ", but its gateway " + address + " is "
                                + address.family(),
                        "use an " + destination.family() + " gateway");
            }
        }
        return gateway;
    }

    private static BadInputException notOneGateway(String text) {
        return new BadInputException(
                Text.quoted(text) + " is not one gateway", "write one address, a container, label:KEY=VALUE or host");
    }

    private static BadInputException notARoute(List<String> words, String cure) {
        return new BadInputException(Text.quoted(String.join(" ", words)) + " is not a route", cure);
    }
}

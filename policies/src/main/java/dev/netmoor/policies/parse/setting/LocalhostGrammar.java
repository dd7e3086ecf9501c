package dev.netmoor.policies.parse.setting;

import dev.netmoor.model.net.Cidr;
import dev.netmoor.model.net.Family;
import dev.netmoor.model.net.IpAddress;
import dev.netmoor.model.net.PortRange;
import dev.netmoor.model.net.Ports;
import dev.netmoor.model.settings.Peer;
import dev.netmoor.model.settings.Setting;
import dev.netmoor.model.text.BadInputException;
import dev.netmoor.model.text.Text;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** {@code [LOCAL_PORT=]PEER:PORT[/PROTOCOL]}, or {@code PEER} for all of its exposed ports. */
final class LocalhostGrammar {
    private static final Pattern FORM = Pattern.compile("(?:([0-9]+)=)?(.+):([^:]+)");

    private static final Pattern LABEL_WITHOUT_PORT = Pattern.compile("(?i)label:[^:]*=[^:]*");

    private LocalhostGrammar() {}

    static Setting parse(String item) {
        String text = Tokens.closedUp(item, ":=/");
        if (LABEL_WITHOUT_PORT.matcher(text).matches() || (Names.isName(text) && !Names.resemblesAddress(text))) {
            return allPortsOf(PeerGrammar.parse(text));
        }
        Matcher form = FORM.matcher(text);
        if (!form.matches()) {
            throw new BadInputException(
                    Text.quoted(item) + " does not name a peer and its port",
                    "write db:5432, 6543=db:5432 for another local port, or db for all exposed ports of a container");
        }
        Peer peer = PeerGrammar.parse(form.group(2));
        if (peer == Peer.Keyword.ANY
                || (peer instanceof Peer.Addresses addresses && !isOneMachine(addresses.block()))) {
            throw new BadInputException(
                    "127.0.0.1 cannot lead to " + peer,
                    "name a container, a service, host, or one IPv4 address of another machine");
        }
        Ports port = Ports.parse(form.group(3));
        if (port.range().size() > 1) {
            throw new BadInputException(Text.quoted(item) + " has a range of ports", "write an item for each port");
        }
        return new Setting.Localhost(
                (form.group(1) == null ? port.range() : PortRange.parse(form.group(1))).first(), peer, port);
    }

    private static Setting allPortsOf(Peer peer) {
        if (peer instanceof Peer.Keyword) {
            throw new BadInputException(
                    peer + " is not a container, so it has no exposed ports",
                    "name a container or a service, or add a port, like host:5432");
        }
        return new Setting.LocalhostAll(peer);
    }

    private static boolean isOneMachine(Cidr block) {
        IpAddress address = block.network();
        return block.family() == Family.IPV4
                && block.isOneAddress()
                && !address.isLoopback()
                && !address.isAny()
                && !address.isMulticast();
    }
}

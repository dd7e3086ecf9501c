package dev.netmoor.policies.parse.setting;

import dev.netmoor.model.net.Family;
import dev.netmoor.model.net.IpAddress;
import dev.netmoor.model.net.PortRange;
import dev.netmoor.model.net.Ports;
import dev.netmoor.model.settings.Setting;
import dev.netmoor.model.text.BadInputException;
import dev.netmoor.model.text.Text;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Docker's {@code [[ADDRESS:][HOST_PORTS]:]PORTS[/PROTOCOL]}, or {@code all}. */
public final class PublishGrammar {
    private static final Pattern TO_BE_CHOSEN = Pattern.compile("0+|0+-0+");

    private PublishGrammar() {}

    static Setting parse(String item) {
        if (item.equalsIgnoreCase("all")) {
            return new Setting.PublishAll();
        }
        Setting.Publish publish = asDockerReads(item);
        if (publish.hostAddress() != null) {
            requireForwardable(publish.hostAddress());
        }
        return publish;
    }

    /** Also accepts the host addresses that only Docker's proxy can serve. */
    public static Setting.Publish asDockerReads(String item) {
        String text = Tokens.closedUp(Tokens.tidied(item), ":/-");
        int last = text.lastIndexOf(':');
        String host = text.substring(0, Math.max(last, 0));
        if (host.endsWith("]") || (host.contains(".") && !host.contains(":"))) {
            throw new BadInputException(
                    Text.quoted(item) + " has an address and only one port",
                    "write ADDRESS:HOST_PORT:PORT, or ADDRESS::PORT to have the host's port chosen");
        }
        int beforePorts = host.lastIndexOf(':');
        IpAddress address = beforePorts > 0 ? AddressGrammar.parse(host.substring(0, beforePorts)) : null;
        PortRange hostPorts = hostPorts(host.substring(beforePorts + 1));
        Ports ports = Ports.parse(text.substring(last + 1, text.length() - (text.endsWith("/") ? 1 : 0)));
        int count = ports.range().size();
        if (hostPorts != null && count > 1 && hostPorts.size() != count) {
            throw new BadInputException(
                    Text.quoted(item) + " has " + count + " container ports, and " + hostPorts.size() + " on the host",
                    "make both ranges the same length");
        }
        return new Setting.Publish(address, hostPorts, ports);
    }

    private static @Nullable PortRange hostPorts(String text) {
        if (text.contains("/")) {
            throw new BadInputException(
                    Text.quoted(text) + " is not a host port", "put the protocol last, like 53:5353/udp");
        }
        return text.isEmpty()
                        || (text.startsWith("0") && TO_BE_CHOSEN.matcher(text).matches())
                ? null
                : PortRange.parse(text);
    }

    private static void requireForwardable(IpAddress address) {
        if (address.isLoopback() && address.family() == Family.IPV6) {
            throw new BadInputException(
                    "the kernel cannot forward from [::1] to a container", "publish on 127.0.0.1 instead");
        }
        if (address.isMulticast()) {
            throw new BadInputException(
                    address + " is a multicast address", "publish on an address of this host, or leave it out");
        }
    }
}

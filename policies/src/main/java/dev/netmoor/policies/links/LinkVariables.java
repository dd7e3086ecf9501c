package dev.netmoor.policies.links;

import dev.netmoor.model.net.IpAddress;
import dev.netmoor.model.net.Ports;
import dev.netmoor.model.net.Protocol;
import dev.netmoor.policies.topology.ResolvedContainer;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Pattern;

/** The environment variables that Docker 28's {@code --link} gives a client. */
final class LinkVariables {
    private static final Pattern INVALID_IN_NAME = Pattern.compile("[^A-Za-z0-9_]");

    private LinkVariables() {}

    /** Returns the variables for the link's first target, and none if it has no target. */
    static Map<String, String> of(Link link) {
        Map<String, String> variables = new HashMap<>();
        if (!link.targets().isEmpty()) {
            String prefix = prefixOf(link.alias());
            withoutPrefix(link, link.targets().get(0))
                    .forEach((name, value) -> variables.put(prefix + "_" + name, value));
        }
        return variables;
    }

    /** Docker keeps dots and a leading digit, which no shell accepts in a name. */
    static String prefixOf(String alias) {
        String prefix = shellName(alias.toUpperCase(Locale.ROOT));
        return Character.isDigit(prefix.charAt(0)) ? "_" + prefix : prefix;
    }

    private static Map<String, String> withoutPrefix(Link link, Link.Target target) {
        ResolvedContainer peer = target.container();
        Map<String, String> variables = new LinkedHashMap<>();
        IpAddress address = target.addresses().get(0);
        for (Ports exposed : peer.docker().exposed()) {
            Protocol protocol = exposed.protocol();
            String suffix = "_" + protocol.toString().toUpperCase(Locale.ROOT);
            String url = protocol + "://" + address.bracketed() + ":";
            int first = exposed.range().first();
            variables.putIfAbsent("PORT", url + first);
            exposed.range().stream().forEach(port -> {
                String name = "PORT_" + port + suffix;
                variables.put(name, url + port);
                variables.put(name + "_ADDR", address.toString());
                variables.put(name + "_PORT", Integer.toString(port));
                variables.put(name + "_PROTO", protocol.toString());
            });
            if (exposed.range().size() > 1) {
                String name = "PORT_" + first + suffix;
                variables.put(name + "_START", url + first);
                variables.put(name + "_PORT_START", Integer.toString(first));
                variables.put(name + "_END", url + exposed.range().last());
                variables.put(
                        name + "_PORT_END", Integer.toString(exposed.range().last()));
            }
        }
        variables.put("NAME", "/" + link.client().name() + "/" + link.alias());
        peer.sharedVariables().forEach((name, value) -> variables.putIfAbsent("ENV_" + shellName(name), value));
        return variables;
    }

    private static String shellName(String name) {
        return INVALID_IN_NAME.matcher(name).replaceAll("_");
    }
}

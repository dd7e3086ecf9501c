package dev.netmoor.policies.parse.policyfile;

import com.google.common.base.CharMatcher;
import dev.netmoor.model.net.Direction;
import dev.netmoor.model.net.Flow;
import dev.netmoor.model.net.IpAddress;
import dev.netmoor.model.net.PortRange;
import dev.netmoor.model.resource.dns.ResolvConf;
import dev.netmoor.model.settings.Key;
import dev.netmoor.model.settings.Peer;
import dev.netmoor.model.settings.PolicyFile;
import dev.netmoor.model.settings.Setting;
import dev.netmoor.model.text.BadInputException;
import dev.netmoor.model.text.Text;
import dev.netmoor.policies.parse.setting.AddressGrammar;
import dev.netmoor.policies.parse.setting.Names;
import dev.netmoor.policies.parse.setting.SettingParser;
import dev.netmoor.policies.parse.setting.Spelling;
import dev.netmoor.policies.parse.setting.Tokens;
import dev.netmoor.policies.parse.yaml.ParseErrors;
import dev.netmoor.policies.parse.yaml.Yaml;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Reads the section {@code host}. */
final class HostReader {
    static final Section HOST = new Section(
            "host", List.of("routes", "neighbors", "protect-docker-rules", "hosts-file", "dns", "firewall", "flows"));
    static final Section FIREWALL = new Section("the host's firewall", List.of("inbound", "outbound"));
    static final Section DNS = new Section("dns", List.of("listen", "domain"));

    private static final int DNS_PORT = 53;
    private static final Flow.End USUAL_LISTEN = new Flow.End(ResolvConf.NETMOOR.server(), DNS_PORT);

    private HostReader() {}

    static PolicyFile.Host read(Yaml value, ParseErrors errors) {
        Fields host = Fields.of(HOST, value, errors);
        Fields firewall = Fields.of(FIREWALL, host.get("firewall"), errors);
        return new PolicyFile.Host(
                SettingsReader.read(host, List.of(Key.ROUTES, Key.NEIGHBORS), HostReader::setting),
                host.isOn("protect-docker-rules") ? host.placeOf("protect-docker-rules") : null,
                host.one("hosts-file", path -> path)
                        .filter(path -> !Tokens.isOff(path))
                        .flatMap(path -> host.one("hosts-file", Names::absolutePath))
                        .map(path -> new PolicyFile.HostsFile(path, host.placeOf("hosts-file")))
                        .orElse(null),
                nameServer(host).orElse(null),
                placeIfClosed(firewall, Direction.INBOUND),
                placeIfClosed(firewall, Direction.OUTBOUND),
                !host.one("flows", Tokens::isOn).orElse(true));
    }

    private static @Nullable String placeIfClosed(Fields firewall, Direction direction) {
        String key = direction.toString();
        return firewall.one(key, HostReader::isClosed).orElse(false) ? firewall.placeOf(key) : null;
    }

    private static boolean isClosed(String text) {
        List<String> states = List.of("open", "closed");
        String state = Tokens.folded(text);
        if (!states.contains(state)) {
            throw new BadInputException(
                    Text.quoted(text) + " is neither open nor closed",
                    Spelling.cure(state, states, "write open or closed"));
        }
        return state.equals("closed");
    }

    private static Setting setting(Key key, String item) {
        Setting setting = SettingParser.parse(key, item);
        if (setting instanceof Setting.RouteVia route && route.gateway() == Peer.Keyword.HOST) {
            throw new BadInputException("the host cannot be its own gateway", "write an address or a container");
        }
        return setting;
    }

    private static Optional<PolicyFile.NameServer> nameServer(Fields host) {
        Yaml value = host.get("dns");
        if (!(value instanceof Yaml.Mapping) && !host.isOn("dns")) {
            return Optional.empty();
        }
        Fields dns =
                Fields.of(DNS, value instanceof Yaml.Mapping ? value : new Yaml.Nothing(value.place()), host.errors());
        Flow.End listen = dns.one("listen", HostReader::listen).orElse(USUAL_LISTEN);
        return Optional.of(new PolicyFile.NameServer(
                listen.address(),
                listen.port(),
                dns.one("domain", HostReader::domain).orElse(PolicyFile.NameServer.USUAL_DOMAIN),
                host.placeOf("dns")));
    }

    private static Flow.End listen(String text) {
        int colon = IpAddress.tryParse(text).isPresent() || text.endsWith("]") ? -1 : text.lastIndexOf(':');
        IpAddress address = AddressGrammar.parse(colon < 0 ? text : text.substring(0, colon));
        if (!address.isLoopback()) {
            throw new BadInputException(
                    address + " is not a loopback address, and the names are for this host alone",
                    "write one like 127.0.0.109:53");
        }
        return new Flow.End(
                address,
                colon < 0
                        ? DNS_PORT
                        : PortRange.parse(text.substring(colon + 1)).first());
    }

    private static String domain(String text) {
        String domain = Names.hostName(CharMatcher.is('.').trimFrom(text)).toLowerCase(Locale.ROOT);
        if (domain.length() > 63) {
            throw new BadInputException(
                    Text.quoted(text) + " leaves little room for names", "use a domain of at most 63 characters");
        }
        return domain;
    }
}

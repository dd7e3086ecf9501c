package dev.netmoor.policies.parse.policyfile;

import static java.util.Objects.requireNonNull;

import com.google.common.base.CharMatcher;
import com.google.common.base.Splitter;
import com.google.common.primitives.Longs;
import dev.netmoor.model.docker.ClusterSpan;
import dev.netmoor.model.net.IpAddress;
import dev.netmoor.model.net.PortRange;
import dev.netmoor.model.settings.ClusterConfig;
import dev.netmoor.model.settings.PolicyFile;
import dev.netmoor.model.text.BadInputException;
import dev.netmoor.model.text.Text;
import dev.netmoor.policies.parse.setting.AddressGrammar;
import dev.netmoor.policies.parse.setting.Names;
import dev.netmoor.policies.parse.setting.Tokens;
import dev.netmoor.policies.parse.yaml.ParseErrors;
import dev.netmoor.policies.parse.yaml.SourceLine;
import dev.netmoor.policies.parse.yaml.Yaml;
import java.time.Duration;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.function.Function;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Reads the section {@code cluster}. */
final class ClusterReader {
    static final Section CLUSTER = new Section(
            "cluster",
            List.of(
                    "etcd",
                    "node",
                    "address",
                    "prefix",
                    "ca",
                    "certificate",
                    "key",
                    "user",
                    "password-file",
                    "grace",
                    "vxlan-port",
                    "wireguard-port",
                    "bgp"));
    static final Section BGP = new Section("bgp", List.of("as", "neighbors", "config", "socket"));

    private static final Pattern ENDPOINT =
            Pattern.compile("(?i)(https?)://([a-z0-9.-]+|\\[[0-9a-f:]+]):([0-9]{1,5})/?");
    private static final Pattern DURATION = Pattern.compile("([0-9]{1,6}) ?([smhd])");
    private static final Duration USUAL_GRACE = Duration.ofHours(24);
    private static final long HIGHEST_AS = 0xffff_fffeL;

    private ClusterReader() {}

    static Optional<ClusterConfig> read(Yaml value, ParseErrors errors) {
        if (value instanceof Yaml.Nothing) {
            return Optional.empty();
        }
        Fields fields = Fields.of(CLUSTER, value, errors);
        ClusterConfig.Etcd etcd = etcd(fields);
        String address = fields.one(
                        "address",
                        text -> IpAddress.tryParse(text)
                                .map(IpAddress::toString)
                                .orElseGet(() -> requireNonNull(Names.device(List.of("dev", text)))))
                .orElse(null);
        Duration grace = fields.one("grace", ClusterReader::duration).orElse(USUAL_GRACE);
        int vxlanPort =
                fields.one("vxlan-port", PortRange::parse).map(PortRange::first).orElse(4789);
        int wireguardPort = fields.one("wireguard-port", PortRange::parse)
                .map(PortRange::first)
                .orElse(51_820);
        ClusterConfig.Bgp bgp = fields.has("bgp") ? bgp(Fields.of(BGP, fields.get("bgp"), errors)) : null;
        return fields.required("node", "host-a", Names::hostName)
                .map(node -> new ClusterConfig(
                        etcd,
                        node,
                        address,
                        grace,
                        vxlanPort,
                        wireguardPort,
                        bgp,
                        value.place().toString()));
    }

    /** Reports each cluster network that needs a cluster section, or a bgp key, that the policy lacks. */
    static void checkNeeds(PolicyFile policy, SourceLine place, ParseErrors errors) {
        ClusterConfig cluster = policy.cluster();
        for (PolicyFile.DeclaredNetwork declared : policy.networks()) {
            ClusterSpan span = declared.network().span();
            String network = "the network " + declared.network().name();
            if (span != null && cluster == null) {
                errors.add(
                        place,
                        network + " reaches across hosts, but there is no cluster",
                        "add one, like cluster: {etcd: [https://10.0.0.5:2379], node: host-a}");
            } else if (span != null
                    && cluster != null
                    && span.encapsulation() == ClusterSpan.Encapsulation.BGP
                    && cluster.bgp() == null) {
                errors.add(
                        place,
                        network + " needs bgp under cluster",
                        "add it, like bgp: {as: 65001, neighbors: [10.0.0.254 as 65000]}");
            }
        }
    }

    private static ClusterConfig.Etcd etcd(Fields fields) {
        List<String> endpoints = fields.all("etcd", ClusterReader::endpoint);
        if (!fields.has("etcd")
                || (fields.get("etcd") instanceof Yaml.Sequence none
                        && none.items().isEmpty())) {
            fields.refuse("etcd is missing", "add it, like etcd: [https://10.0.0.5:2379]");
        }
        if (fields.has("certificate") != fields.has("key") || fields.has("user") != fields.has("password-file")) {
            fields.refuse(
                    "a credential lacks its other half", "state certificate with key, and user with password-file");
        }
        if (endpoints.stream().anyMatch(url -> url.startsWith("http:"))
                && (fields.has("ca")
                        || fields.has("key")
                        || endpoints.stream().anyMatch(url -> url.startsWith("https:")))) {
            fields.refuse("an endpoint of etcd would be reached without TLS", "write https:// in each");
        }
        Function<String, Optional<String>> file = key -> fields.one(key, Names::absolutePath);
        return new ClusterConfig.Etcd(
                endpoints,
                fields.one("prefix", text -> "/" + CharMatcher.is('/').trimFrom(text))
                        .orElse("/netmoor"),
                file.apply("ca").orElse(null),
                file.apply("certificate").orElse(null),
                file.apply("key").orElse(null),
                fields.one("user", name -> name).orElse(null),
                file.apply("password-file").orElse(null));
    }

    private static String endpoint(String text) {
        Matcher url = ENDPOINT.matcher(text);
        if (!url.matches()) {
            // The message does not quote the URL, because the URL may contain a password.
            throw new BadInputException("this is not the URL of an etcd", "write one like https://10.0.0.5:2379");
        }
        return (url.group(1) + "://" + url.group(2) + ":" + PortRange.parse(url.group(3))).toLowerCase(Locale.ROOT);
    }

    private static ClusterConfig.Bgp bgp(Fields fields) {
        List<ClusterConfig.Neighbor> neighbors = fields.all("neighbors", ClusterReader::neighbor).stream()
                .distinct()
                .toList();
        if (!fields.has("neighbors")) {
            fields.refuse("neighbors is missing", "add it, like neighbors: [10.0.0.254 as 65000]");
        }
        return new ClusterConfig.Bgp(
                fields.required("as", "65001", ClusterReader::as).orElse(1L),
                neighbors,
                fields.one("config", Names::absolutePath).orElse("/etc/bird/bird.conf"),
                fields.one("socket", Names::absolutePath).orElse("/run/bird/bird.ctl"));
    }

    private static ClusterConfig.Neighbor neighbor(String text) {
        List<String> words = Splitter.on(' ').splitToList(text);
        if (words.size() != 3 || !words.get(1).equalsIgnoreCase("as")) {
            throw new BadInputException(
                    Text.quoted(text) + " is not a BGP neighbor", "write one like 10.0.0.254 as 65000");
        }
        return new ClusterConfig.Neighbor(AddressGrammar.routable(words.get(0), "a BGP neighbor"), as(words.get(2)));
    }

    private static long as(String text) {
        return Optional.ofNullable(Longs.tryParse(text))
                .filter(number -> number > 0 && number <= HIGHEST_AS)
                .orElseThrow(() ->
                        new BadInputException(Text.quoted(text) + " is not an AS number", "write one like 65001"));
    }

    private static Duration duration(String text) {
        Matcher form = DURATION.matcher(Tokens.folded(text));
        if (!form.matches()) {
            throw new BadInputException(Text.quoted(text) + " is not a duration", "write one like 90s, 30m, 24h or 7d");
        }
        return Duration.parse((form.group(2).equals("d") ? "P" : "PT") + form.group(1) + form.group(2));
    }
}

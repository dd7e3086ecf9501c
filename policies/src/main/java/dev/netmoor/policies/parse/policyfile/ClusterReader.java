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
import dev.netmoor.policies.parse.setting.Durations;
import dev.netmoor.policies.parse.setting.Names;
import dev.netmoor.policies.parse.setting.Tokens;
import dev.netmoor.policies.parse.yaml.ParseErrors;
import dev.netmoor.policies.parse.yaml.SourceLine;
import dev.netmoor.policies.parse.yaml.Yaml;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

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
                    "share-networks",
                    "ignore-networks",
                    "bgp",
                    "aws"));
    private static final List<String> OF_OWN_ETCD =
            List.of("etcd", "node", "prefix", "ca", "certificate", "key", "user", "password-file");
    static final Section AWS = new Section("aws", List.of("route-tables", "interface"));
    static final Section BGP = new Section("bgp", List.of("as", "neighbors", "config", "socket"));

    private static final Pattern ENDPOINT =
            Pattern.compile("(?i)(https?)://([a-z0-9.-]+|\\[[0-9a-f:]+]):([0-9]{1,5})/?");
    private static final Duration USUAL_GRACE = Duration.ofHours(24);
    private static final long HIGHEST_AS = 0xffff_fffeL;

    private ClusterReader() {}

    /**
     * Returns nothing if the section names no etcd and the host has joined no cluster.
     *
     * @param joined the section that {@code netmoor cluster} has made, to which the file's section adds
     */
    static Optional<ClusterConfig> read(Yaml value, Yaml.@Nullable Mapping joined, ParseErrors errors) {
        Fields stated = Fields.of(CLUSTER, value, errors);
        boolean hasOwnEtcd = OF_OWN_ETCD.stream().anyMatch(stated::has);
        Fields fields = joined == null || hasOwnEtcd ? stated : new Fields(merged(joined, stated), errors);
        boolean sharesNetworks = fields.one("share-networks", Tokens::isOn).orElse(!hasOwnEtcd);
        List<String> ignoredNetworks = fields.all("ignore-networks", Names::hostName);
        String address = fields.one(
                        "address",
                        text -> IpAddress.tryParse(text)
                                .map(IpAddress::toString)
                                .orElseGet(() -> requireNonNull(Names.device(List.of("dev", text)))))
                .orElse(null);
        Duration grace = fields.one("grace", Durations::parse).orElse(USUAL_GRACE);
        int vxlanPort =
                fields.one("vxlan-port", PortRange::parse).map(PortRange::first).orElse(4789);
        int wireguardPort = fields.one("wireguard-port", PortRange::parse)
                .map(PortRange::first)
                .orElse(51_820);
        ClusterConfig.Bgp bgp = fields.has("bgp") ? bgp(Fields.of(BGP, fields.get("bgp"), errors)) : null;
        ClusterConfig.Aws aws = fields.has("aws") ? aws(Fields.of(AWS, fields.get("aws"), errors)) : null;
        if (joined == null && !hasOwnEtcd) {
            return Optional.empty();
        }
        ClusterConfig.Etcd etcd = etcd(fields);
        return fields.required("node", "host-a", Names::hostName)
                .map(node -> new ClusterConfig(
                        etcd,
                        node,
                        address,
                        grace,
                        vxlanPort,
                        wireguardPort,
                        bgp,
                        value instanceof Yaml.Nothing
                                ? "netmoor cluster"
                                : value.place().toString(),
                        sharesNetworks,
                        ignoredNetworks,
                        aws));
    }

    private static Yaml.Mapping merged(Yaml.Mapping joined, Fields stated) {
        Map<String, Yaml.Entry> entries = new LinkedHashMap<>(joined.entries());
        stated.section().entries().forEach((key, entry) -> {
            if (stated.has(key)) {
                entries.put(key, entry);
            }
        });
        return new Yaml.Mapping(stated.section().place(), entries);
    }

    /** Reports each cluster network that needs a bgp key which the policy lacks. */
    static void checkNeeds(PolicyFile policy, SourceLine place, ParseErrors errors) {
        ClusterConfig cluster = policy.cluster();
        for (PolicyFile.DeclaredNetwork declared : policy.networks()) {
            ClusterSpan span = declared.network().span();
            String network = "the network " + declared.network().name();
            if (span != null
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
            fields.refuse(
                    "etcd is missing",
                    "add it, like etcd: [https://10.0.0.5:2379]; after netmoor cluster init or join, state no node and no credentials");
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

    private static ClusterConfig.Aws aws(Fields fields) {
        return new ClusterConfig.Aws(
                fields.all("route-tables", text -> awsId(text, "rtb", "a route table")).stream()
                        .distinct()
                        .toList(),
                fields.one("interface", text -> awsId(text, "eni", "a network interface"))
                        .orElse(null));
    }

    private static String awsId(String text, String prefix, String subject) {
        String id = Tokens.folded(text);
        if (!id.matches(prefix + "-[0-9a-f]{8,17}")) {
            throw new BadInputException(
                    Text.quoted(text) + " is not the ID of " + subject,
                    "write one like " + prefix + "-0123456789abcdef0");
        }
        return id;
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
}

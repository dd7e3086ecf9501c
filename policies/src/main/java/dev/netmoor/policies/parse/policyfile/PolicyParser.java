package dev.netmoor.policies.parse.policyfile;

import com.google.common.collect.Maps;
import dev.netmoor.model.net.BlockSet;
import dev.netmoor.model.settings.ClusterConfig;
import dev.netmoor.model.settings.FloatingIpPool;
import dev.netmoor.model.settings.Key;
import dev.netmoor.model.settings.NamedList;
import dev.netmoor.model.settings.PolicyFile;
import dev.netmoor.model.settings.PolicyText;
import dev.netmoor.model.text.BadInputException;
import dev.netmoor.model.text.Text;
import dev.netmoor.policies.parse.setting.Keys;
import dev.netmoor.policies.parse.setting.SettingParser;
import dev.netmoor.policies.parse.setting.Tokens;
import dev.netmoor.policies.parse.yaml.InvalidFileException;
import dev.netmoor.policies.parse.yaml.ParseErrors;
import dev.netmoor.policies.parse.yaml.SourceLine;
import dev.netmoor.policies.parse.yaml.TextDecoder;
import dev.netmoor.policies.parse.yaml.Yaml;
import dev.netmoor.policies.parse.yaml.YamlReader;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Parses the policy file. A file with any error is rejected as a whole. */
public final class PolicyParser {
    /** The maximum size of a policy file. A caller needs to read only one more byte to get a larger file rejected. */
    public static final int LARGEST_FILE = TextDecoder.LARGEST_FILE;

    static final Section FILE = new Section(
            "the policy file",
            List.of(
                    "version",
                    "trust-image-labels",
                    "containers",
                    "host",
                    "services",
                    "templates",
                    "networks",
                    "pools",
                    "cluster",
                    "lists",
                    "floating-ips",
                    "openstack"));
    static final Section RULE = new Section(
            "a rule in containers",
            Stream.concat(Stream.of("match"), Keys.NAMES.stream()).toList());

    private static final String VERSION = "1";
    private static final String START = "start the file with the line \"version: " + VERSION + "\"";

    private final ParseErrors errors = new ParseErrors();

    /** Returns the text of a file that the policy names, or throws {@link BadInputException}. */
    public interface Sources {
        String read(String path);

        /** By default, this parses the text that {@link PolicyText#sources} keeps of the list. */
        default BlockSet readList(String path) {
            return ListFile.parse(path, read(PolicyText.keyOfList(path)));
        }
    }

    private PolicyParser() {}

    /**
     * Reads UTF-8 or UTF-16, with or without a byte-order mark, and any line ends.
     *
     * @param name the file's name in messages
     * @throws InvalidFileException if the file is too large or in another encoding
     */
    public static PolicyText decode(String name, byte[] bytes) {
        return new PolicyText(name, TextDecoder.decode(name, bytes));
    }

    /** Throws {@link InvalidFileException} with all errors in the file. */
    public static PolicyFile parse(PolicyText file) {
        return parse(
                file,
                path -> Optional.ofNullable(file.sources().get(path))
                        .orElseThrow(
                                () -> new BadInputException("there is no " + Text.quoted(path), "check the path")));
    }

    /** Parses a policy whose template files have not been read yet, and reads them through {@code sources}. */
    public static PolicyFile parse(PolicyText file, Sources sources) {
        return new PolicyParser().policy(file, sources);
    }

    private PolicyFile policy(PolicyText file, Sources sources) {
        Fields top = Fields.of(FILE, withoutExtensions(onlyDocument(file)), errors);
        version(top.get("version"));
        ListsReader listsReader = new ListsReader(sources, errors);
        List<NamedList> lists = listsReader.read(top.get("lists"));
        FloatingIpsReader poolsReader = new FloatingIpsReader(errors);
        List<FloatingIpPool> floatingIpPools = poolsReader.read(top.get("floating-ips"));
        List<PolicyFile.Rule> rules = errors.list(top.get("containers"), "containers").stream()
                .flatMap(rule -> rule(rule, listsReader, poolsReader).stream())
                .toList();
        PolicyFile.Host host = HostReader.read(top.get("host"), errors);
        ClusterConfig cluster = ClusterReader.read(top.get("cluster"), joinedCluster(file), errors)
                .orElse(null);
        NetworksReader networks = new NetworksReader(errors);
        PolicyFile policy = new PolicyFile(
                top.isOn("trust-image-labels"),
                rules,
                host,
                ServicesReader.read(top.get("services"), errors),
                new TemplatesReader(sources, errors).read(top.get("templates"), host),
                networks.networks(top.get("networks")),
                networks.pools(top.get("pools")),
                cluster,
                lists,
                floatingIpPools,
                OpenStackReader.read(top.get("openstack"), errors).orElse(null));
        OpenStackReader.checkNeeds(policy, top.get("networks").place(), errors);
        ClusterReader.checkNeeds(policy, top.get("networks").place(), errors);
        errors.throwIfAny();
        return policy;
    }

    private Yaml.@Nullable Mapping joinedCluster(PolicyText file) {
        String text = file.sources().get(PolicyText.JOINED_CLUSTER);
        return text == null ? null : onlyDocument(new PolicyText("netmoor cluster", text));
    }

    private Yaml.Mapping onlyDocument(PolicyText file) {
        List<Yaml> documents = YamlReader.documents(file.name(), file.text(), errors);
        if (documents.isEmpty()) {
            throw new InvalidFileException(new SourceLine(file.name(), 1), "the file is empty", START);
        }
        if (documents.size() > 1) {
            errors.add(documents.get(1).place(), "a second YAML document starts here", "remove the --- before it");
        }
        if (!(documents.get(0) instanceof Yaml.Mapping top)) {
            throw new InvalidFileException(documents.get(0).place(), "the file is not a map of keys and values", START);
        }
        return top;
    }

    /** Removes keys that start with "x-", which users can add to define YAML anchors. */
    private static Yaml withoutExtensions(Yaml.Mapping top) {
        return new Yaml.Mapping(
                top.place(),
                Maps.filterKeys(top.entries(), key -> !Tokens.folded(key).startsWith("x-")));
    }

    private void version(Yaml value) {
        if (value instanceof Yaml.Nothing) {
            errors.add(value.place(), "the version is missing", START);
        }
        String version = errors.text(value, "version").map(Tokens::tidied).orElse(VERSION);
        if (version.equals(VERSION)) {
            return;
        }
        if (version.matches("[1-9][0-9]{0,8}")) {
            // The other keys may be valid in that version, so no further errors are reported.
            throw new InvalidFileException(
                    value.place(),
                    "version " + version + " is newer than this netmoor reads",
                    "upgrade netmoor, or write the file for version " + VERSION);
        }
        errors.add(value.place(), Text.quoted(version) + " is not a version of the policy file", START);
    }

    private Optional<PolicyFile.Rule> rule(Yaml value, ListsReader lists, FloatingIpsReader pools) {
        Fields rule = Fields.of(RULE, value, errors);
        if (!(value instanceof Yaml.Mapping || value instanceof Yaml.Nothing)) {
            return Optional.empty();
        }
        return Optional.of(new PolicyFile.Rule(
                MatchReader.read(rule.get("match"), errors),
                SettingsReader.read(
                        rule,
                        List.of(Key.values()),
                        (key, item) -> pools.checked(lists.checked(SettingParser.parse(key, item))))));
    }
}

package dev.netmoor.policies.parse.policyfile;

import com.google.common.collect.Maps;
import dev.netmoor.model.settings.ClusterConfig;
import dev.netmoor.model.settings.Key;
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

/** Reads the policy file. A file with any fault is refused whole. */
public final class PolicyParser {
    /** The most bytes in a policy file. To have a larger one refused, a caller need read only one byte more. */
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
                    "cluster"));
    static final Section RULE = new Section(
            "a rule in containers",
            Stream.concat(Stream.of("match"), Keys.NAMES.stream()).toList());

    private static final String VERSION = "1";
    private static final String START = "start the file with the line \"version: " + VERSION + "\"";

    private final ParseErrors faults = new ParseErrors();

    /** Gives the text of a file that the policy names, or throws {@link BadInputException}. */
    public interface Sources {
        String read(String path);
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

    /** Throws {@link InvalidFileException} with every fault found. */
    public static PolicyFile parse(PolicyText file) {
        return parse(
                file,
                path -> Optional.ofNullable(file.sources().get(path))
                        .orElseThrow(
                                () -> new BadInputException("there is no " + Text.quoted(path), "check the path")));
    }

    /** Likewise, for a file whose sources are yet to be read. */
    public static PolicyFile parse(PolicyText file, Sources sources) {
        return new PolicyParser().policy(file, sources);
    }

    private PolicyFile policy(PolicyText file, Sources sources) {
        Fields top = Fields.of(FILE, withoutExtensions(onlyDocument(file)), faults);
        version(top.get("version"));
        List<PolicyFile.Rule> rules = faults.list(top.get("containers"), "containers").stream()
                .flatMap(rule -> rule(rule).stream())
                .toList();
        PolicyFile.Host host = HostReader.read(top.get("host"), faults);
        ClusterConfig cluster = ClusterReader.read(top.get("cluster"), faults).orElse(null);
        NetworksReader networks = new NetworksReader(faults);
        PolicyFile policy = new PolicyFile(
                top.isOn("trust-image-labels"),
                rules,
                host,
                ServicesReader.read(top.get("services"), faults),
                new TemplatesReader(sources, faults).read(top.get("templates"), host),
                networks.networks(top.get("networks")),
                networks.pools(top.get("pools")),
                cluster);
        if (cluster != null || !top.has("cluster")) {
            ClusterReader.checkNeeds(policy, top.get("networks").place(), faults);
        }
        faults.throwIfAny();
        return policy;
    }

    private Yaml.Mapping onlyDocument(PolicyText file) {
        List<Yaml> documents = YamlReader.documents(file.name(), file.text(), faults);
        if (documents.isEmpty()) {
            throw new InvalidFileException(new SourceLine(file.name(), 1), "the file is empty", START);
        }
        if (documents.size() > 1) {
            faults.add(documents.get(1).place(), "a second YAML document starts here", "remove the --- before it");
        }
        if (!(documents.get(0) instanceof Yaml.Mapping top)) {
            throw new InvalidFileException(documents.get(0).place(), "the file is not a map of keys and values", START);
        }
        return top;
    }

    /** Keys that start with "x-" are the user's own, to hold anchors. */
    private static Yaml withoutExtensions(Yaml.Mapping top) {
        return new Yaml.Mapping(
                top.place(),
                Maps.filterKeys(top.entries(), key -> !Tokens.folded(key).startsWith("x-")));
    }

    private void version(Yaml value) {
        if (value instanceof Yaml.Nothing) {
            faults.add(value.place(), "the version is missing", START);
        }
        String version = faults.text(value, "version").map(Tokens::tidied).orElse(VERSION);
        if (version.equals(VERSION)) {
            return;
        }
        if (version.matches("[1-9][0-9]{0,8}")) {
            // Its other keys may well be right for that version, so they are not judged.
            throw new InvalidFileException(
                    value.place(),
                    "version " + version + " is newer than this netmoor reads",
                    "upgrade netmoor, or write the file for version " + VERSION);
        }
        faults.add(value.place(), Text.quoted(version) + " is not a version of the policy file", START);
    }

    private Optional<PolicyFile.Rule> rule(Yaml value) {
        Fields rule = Fields.of(RULE, value, faults);
        if (!(value instanceof Yaml.Mapping || value instanceof Yaml.Nothing)) {
            return Optional.empty();
        }
        return Optional.of(new PolicyFile.Rule(
                MatchReader.read(rule.get("match"), faults),
                SettingsReader.read(rule, List.of(Key.values()), SettingParser::parse)));
    }
}

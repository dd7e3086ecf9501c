package dev.netmoor.policies.parse.yaml;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.yaml.snakeyaml.LoaderOptions;
import org.yaml.snakeyaml.composer.Composer;
import org.yaml.snakeyaml.error.MarkedYAMLException;
import org.yaml.snakeyaml.error.YAMLException;
import org.yaml.snakeyaml.nodes.MappingNode;
import org.yaml.snakeyaml.nodes.Node;
import org.yaml.snakeyaml.nodes.NodeId;
import org.yaml.snakeyaml.nodes.NodeTuple;
import org.yaml.snakeyaml.nodes.ScalarNode;
import org.yaml.snakeyaml.nodes.SequenceNode;
import org.yaml.snakeyaml.nodes.Tag;
import org.yaml.snakeyaml.parser.ParserImpl;
import org.yaml.snakeyaml.reader.StreamReader;
import org.yaml.snakeyaml.resolver.Resolver;

/** Parses YAML into a tree with line numbers. Limits on size and nesting bound the time and memory for any input. */
public final class YamlReader {
    public static final int DEEPEST_NESTING = 40;
    /** The maximum number of keys and values in a file, after aliases are expanded. */
    public static final int MOST_VALUES = 200_000;
    /** The maximum total length of those keys and values. */
    public static final int MOST_CHARACTERS = 8 << 20;

    private final String name;
    private final ParseErrors errors;
    private final Resolver resolver = new Resolver();
    private int values;
    private int characters;

    private YamlReader(String name, ParseErrors errors) {
        this.name = name;
        this.errors = errors;
    }

    /**
     * The documents of the file that are not empty.
     *
     * @param errors collects the errors that do not stop parsing, such as a key given twice
     * @throws InvalidFileException if the text is not YAML, or is past a limit
     */
    public static List<Yaml> documents(String name, String text, ParseErrors errors) {
        if (text.length() > TextDecoder.LARGEST_FILE) {
            throw TextDecoder.tooLarge(name);
        }
        YamlReader reader = new YamlReader(name, errors);
        return reader.composed(text).stream()
                .map(node -> reader.tree(node, 0))
                .filter(document -> !(document instanceof Yaml.Nothing))
                .toList();
    }

    private List<Node> composed(String text) {
        YamlSyntax.requirePrintable(name, text);
        LoaderOptions options = new LoaderOptions();
        options.setNestingDepthLimit(DEEPEST_NESTING);
        options.setMaxAliasesForCollections(Integer.MAX_VALUE);
        StreamReader stream = new StreamReader(text);
        try {
            Composer composer = new Composer(new ParserImpl(stream, options), resolver, options);
            List<Node> documents = new ArrayList<>();
            while (composer.checkNode()) {
                documents.add(composer.getNode());
            }
            return documents;
        } catch (MarkedYAMLException syntax) {
            throw YamlSyntax.explained(name, text, syntax);
        } catch (YAMLException | IllegalArgumentException unmarked) {
            SourceLine place = new SourceLine(name, stream.getLine() + 1);
            throw String.valueOf(unmarked.getMessage()).contains("Nesting Depth")
                    ? tooDeep(place)
                    : new InvalidFileException(place, "this is not valid YAML", "check the escapes and tags here");
        }
    }

    private Yaml tree(Node node, int depth) {
        SourceLine place = placeOf(node);
        if (depth > DEEPEST_NESTING) {
            throw tooDeep(place);
        }
        count(node);
        Yaml value;
        if (node instanceof MappingNode mapping) {
            value = mapping(mapping, depth + 1);
        } else if (node instanceof SequenceNode sequence) {
            value = new Yaml.Sequence(
                    place,
                    sequence.getValue().stream()
                            .map(item -> tree(item, depth + 1))
                            .toList());
        } else {
            value = scalar((ScalarNode) node);
        }
        return node.getTag().startsWith(Tag.PREFIX)
                ? value
                : new Yaml.Tagged(place, node.getTag().getValue(), value);
    }

    private Yaml scalar(ScalarNode node) {
        Tag implied = resolver.resolve(NodeId.scalar, node.getValue(), node.isPlain());
        boolean forcedToText = node.getTag().equals(Tag.STR) && !implied.equals(Tag.STR);
        return implied.equals(Tag.NULL) && !forcedToText
                ? new Yaml.Nothing(placeOf(node))
                : new Yaml.Scalar(placeOf(node), node.getValue(), node.isPlain() && !forcedToText);
    }

    private Yaml mapping(MappingNode node, int depth) {
        Map<String, Yaml.Entry> entries = new LinkedHashMap<>();
        Map<String, SourceLine> written = new HashMap<>();
        for (NodeTuple pair : node.getValue()) {
            SourceLine place = placeOf(pair.getKeyNode());
            if (!(pair.getKeyNode() instanceof ScalarNode key)) {
                errors.add(place, "a list or map stands where a key belongs", "put the text in quotes");
                continue;
            }
            count(key);
            Yaml value = tree(pair.getValueNode(), depth);
            SourceLine earlier = written.putIfAbsent(key.getValue(), place);
            if (earlier != null) {
                errors.addRepeatedKey(key.getValue(), place, earlier);
            } else if (key.getTag().equals(Tag.MERGE)) {
                merge(place, value, entries);
            } else {
                entries.put(key.getValue(), new Yaml.Entry(place, value));
            }
        }
        return new Yaml.Mapping(placeOf(node), entries);
    }

    private void merge(SourceLine place, Yaml value, Map<String, Yaml.Entry> entries) {
        for (Yaml source : value instanceof Yaml.Sequence several ? several.items() : List.of(value)) {
            if (source instanceof Yaml.Mapping mapping) {
                mapping.entries().forEach(entries::putIfAbsent);
            } else {
                errors.add(place, "only maps can be merged with <<", "write <<: *NAME, where &NAME marks a map");
            }
        }
    }

    private void count(Node node) {
        values++;
        characters += node instanceof ScalarNode scalar ? scalar.getValue().length() : 0;
        if (values > MOST_VALUES || characters > MOST_CHARACTERS) {
            throw new InvalidFileException(
                    placeOf(node),
                    "with its aliases written out, the file has more than " + MOST_VALUES + " values or 8 MiB of text",
                    "use fewer aliases within aliases");
        }
    }

    private SourceLine placeOf(Node node) {
        return new SourceLine(name, node.getStartMark().getLine() + 1);
    }

    private static InvalidFileException tooDeep(SourceLine place) {
        return new InvalidFileException(
                place,
                "lists and maps are nested more than " + DEEPEST_NESTING + " deep",
                "look for brackets that are not closed, or an alias inside its own anchor");
    }
}

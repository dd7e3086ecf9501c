package dev.netmoor.policies.compose;

import com.google.common.base.Splitter;
import dev.netmoor.policies.parse.yaml.ParseErrors;
import dev.netmoor.policies.parse.yaml.SourceLine;
import dev.netmoor.policies.parse.yaml.Yaml;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Rewrites a service's short syntax to the long syntax, so that any two files can be merged. */
final class LongForms {
    private final FileContext scope;
    private final ParseErrors errors;

    LongForms(FileContext scope, ParseErrors errors) {
        this.scope = scope;
        this.errors = errors;
    }

    Yaml service(Yaml service) {
        return Trees.withValues(service, (key, value) -> switch (key) {
            case "labels" -> assignments(value, key, Map.of());
            case "environment" -> assignments(value, key, scope.variables());
            case "env_file", "label_file" -> files(value);
            case "networks" -> networks(value);
            case "extends" -> Trees.longForm(value, "service");
            default -> value;
        });
    }

    /** A map from each name to the text "NAME=VALUE", or to "NAME" if it has no value. */
    private Yaml assignments(Yaml value, String what, Map<String, String> inherited) {
        if (value instanceof Yaml.Sequence list) {
            Map<String, Yaml.Entry> entries = new LinkedHashMap<>();
            for (Yaml item : list.items()) {
                errors.text(Trees.settled(item), "an item of " + what).ifPresent(text -> {
                    List<String> pair = Splitter.on('=').limit(2).splitToList(text);
                    String name = pair.get(0);
                    Yaml assignment =
                            assignment(item.place(), name, pair.size() == 2 ? pair.get(1) : inherited.get(name));
                    entries.put(name, new Yaml.Entry(item.place(), assignment));
                });
            }
            return new Yaml.Mapping(value.place(), entries);
        }
        return Trees.withValues(errors.mapping(value, what), (name, written) -> {
            Optional<String> text = new Scalars(errors).asComposePrints(written, "a value in " + what);
            return assignment(written.place(), name, text.orElse(inherited.get(name)));
        });
    }

    private static Yaml assignment(SourceLine place, String name, @Nullable String value) {
        return new Yaml.Scalar(place, value == null ? name : name + "=" + value, false);
    }

    /** Returns a list of maps with resolved paths, which no longer depend on the file that contains them. */
    private Yaml files(Yaml value) {
        List<Yaml> files = Trees.oneOrMore(value).stream()
                .map(file -> Trees.withValues(
                        Trees.longForm(file, "path"),
                        (key, field) -> key.equals("path") && field instanceof Yaml.Scalar path
                                ? new Yaml.Scalar(path.place(), scope.resolve(path.text()), false)
                                : field))
                .toList();
        return new Yaml.Sequence(value.place(), files);
    }

    private Yaml networks(Yaml value) {
        if (!(value instanceof Yaml.Sequence list)) {
            return value;
        }
        Map<String, Yaml.Entry> entries = new LinkedHashMap<>();
        for (Yaml item : list.items()) {
            errors.text(item, "an item of networks")
                    .ifPresent(name -> entries.put(name, new Yaml.Entry(item.place(), new Yaml.Nothing(item.place()))));
        }
        return new Yaml.Mapping(value.place(), entries);
    }
}

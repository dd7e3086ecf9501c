package dev.netmoor.policies.compose;

import com.google.common.collect.Maps;
import dev.netmoor.policies.compose.ComposeProject.Located;
import dev.netmoor.policies.parse.yaml.ParseErrors;
import dev.netmoor.policies.parse.yaml.Yaml;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;

/** A service's labels and environment, from its own lines and from the files that it names. */
final class LabelsAndEnv {
    private final Sources sources;
    private final DotEnv dotEnv;
    private final Map<String, String> projectVariables;
    private final ParseErrors errors;
    private final Scalars scalars;

    LabelsAndEnv(Sources sources, DotEnv dotEnv, Map<String, String> projectVariables, ParseErrors errors) {
        this.sources = sources;
        this.dotEnv = dotEnv;
        this.projectVariables = projectVariables;
        this.errors = errors;
        this.scalars = new Scalars(errors);
    }

    Map<String, Located<String>> labels(Yaml.Mapping service) {
        Map<String, Located<String>> labels = fromFiles(service, "label_file", name -> null);
        written(service, "labels")
                .forEach((name, label) ->
                        labels.put(name, new Located<>(label.value().orElse(""), label.place())));
        return labels;
    }

    /** A variable that is listed without a value, and is not set outside, stays unset even if an env file sets it. */
    Map<String, String> environment(Yaml.Mapping service) {
        Map<String, Located<Optional<String>>> written = written(service, "environment");
        Map<String, String> own = new HashMap<>();
        written.forEach((name, variable) -> variable.value().ifPresent(value -> own.put(name, value)));
        Map<String, String> environment = new HashMap<>(Maps.transformValues(
                fromFiles(service, "env_file", name -> projectVariables.getOrDefault(name, own.get(name))),
                Located::value));
        environment.keySet().removeAll(written.keySet());
        environment.putAll(own);
        return environment;
    }

    private Map<String, Located<Optional<String>>> written(Yaml.Mapping service, String key) {
        Map<String, Located<Optional<String>>> written = new HashMap<>();
        errors.mapping(service.get(key), key).entries().forEach((name, entry) -> {
            Optional<String> value = errors.text(entry.value(), key)
                    .filter(assignment -> assignment.length() > name.length())
                    .map(assignment -> assignment.substring(name.length() + 1));
            written.put(name, new Located<>(value, entry.value().place()));
        });
        return written;
    }

    private Map<String, Located<String>> fromFiles(Yaml.Mapping service, String key, Interpolation.Variables outside) {
        Map<String, Yaml.Mapping> byPath = new LinkedHashMap<>();
        for (Yaml item : errors.list(service.get(key), key)) {
            Yaml.Mapping reference = errors.mapping(item, "an item of " + key);
            scalars.required(reference, "path").ifPresent(path -> byPath.put(path, reference));
        }
        Map<String, Located<String>> variables = new HashMap<>();
        byPath.forEach((path, reference) -> {
            boolean required = scalars.flag(reference, "required").orElse(true);
            sources.file(reference.place(), path, required).ifPresent(file -> {
                if (scalars.text(reference, "format").equals(Optional.of("raw"))) {
                    DotEnv.readRaw(file, outside, variables);
                } else {
                    dotEnv.read(file, outside, variables);
                }
            });
        });
        return variables;
    }
}

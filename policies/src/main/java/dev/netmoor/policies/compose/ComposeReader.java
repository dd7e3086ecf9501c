package dev.netmoor.policies.compose;

import com.google.common.base.Splitter;
import dev.netmoor.model.text.Text;
import dev.netmoor.policies.parse.yaml.InvalidFileException;
import dev.netmoor.policies.parse.yaml.ParseErrors;
import dev.netmoor.policies.parse.yaml.SourceLine;
import dev.netmoor.policies.parse.yaml.Yaml;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Set;

/** Reads a Compose project. It does not validate keys that are unrelated to networking. */
public final class ComposeReader {
    private static final String NAME_VARIABLE = "COMPOSE_PROJECT_NAME";

    private final ComposeInput input;
    private final ParseErrors errors = new ParseErrors();
    private final ExpansionLimit budget = new ExpansionLimit();
    private final Interpolation interpolation = new Interpolation(errors, budget);
    private final Sources sources;

    private ComposeReader(ComposeInput input) {
        this.input = input;
        this.sources = new Sources(input.furtherFiles(), errors, budget);
    }

    /** Throws {@link InvalidFileException} if the project has errors. */
    public static ComposeProject read(ComposeInput input) {
        return new ComposeReader(input).project();
    }

    private ComposeProject project() {
        String firstFile = input.files().get(0).name();
        String directory = FileContext.directoryOf(firstFile);
        DotEnv dotEnv = new DotEnv(interpolation, errors);
        Map<String, String> variables = new HashMap<>();
        variables.putAll(input.environment());
        for (ComposeInput.File file : input.envFiles()) {
            dotEnv.read(file, Map.copyOf(variables)).forEach((key, variable) -> variables.put(key, variable.value()));
            variables.putAll(input.environment());
        }

        List<Yaml.Mapping> documents = input.files().stream()
                .flatMap(file -> sources.documents(file).stream())
                .toList();
        if (documents.isEmpty()) {
            errors.add(new SourceLine(firstFile, 1), "the file is empty", "start it with \"services:\"");
        }
        String name = name(documents, variables, new SourceLine(firstFile, 1));
        variables.put(NAME_VARIABLE, name);
        Yaml.Mapping model = new ProjectLoader(sources, interpolation, dotEnv, errors, budget)
                .project(
                        documents, new FileContext(directory, variables), List.of(FileContext.resolve(".", firstFile)));
        // Stop here, because any later errors would only be consequences of these.
        errors.throwIfAny();

        ServiceReader reader =
                new ServiceReader(name, new LabelsAndEnv(sources, dotEnv, variables, errors), errors, budget);
        List<ComposeProject.Service> services = reader.active(model.get("services"), profiles(variables));
        List<ComposeProject.Network> networks = new NetworkReader(name, errors).usedBy(services, model.get("networks"));
        errors.throwIfAny();
        return new ComposeProject(name, services, networks, interpolation.unset());
    }

    private Set<String> profiles(Map<String, String> variables) {
        return input.profiles().isEmpty()
                ? Set.copyOf(Splitter.on(',').trimResults().splitToList(variables.getOrDefault("COMPOSE_PROFILES", "")))
                : input.profiles();
    }

    private String name(List<Yaml.Mapping> documents, Map<String, String> variables, SourceLine start) {
        String given = Objects.requireNonNullElse(input.projectName(), variables.getOrDefault(NAME_VARIABLE, ""));
        String written = "";
        for (Yaml.Mapping document : documents) {
            written = errors.text(document.get("name"), "name")
                    .map(text ->
                            normalised(interpolation.expand(document.get("name").place(), text, variables::get)))
                    .filter(text -> !text.isEmpty())
                    .orElse(written);
        }
        String name = !given.isEmpty() ? given : !written.isEmpty() ? written : normalised(input.directoryName());
        if (name.isEmpty() || !name.equals(normalised(name))) {
            errors.add(
                    start,
                    Text.quoted(name.isEmpty() ? input.directoryName() : name) + " cannot be the project's name",
                    "name the project with lower-case letters, digits, hyphens and underscores");
        }
        return name;
    }

    private static String normalised(String name) {
        return name.toLowerCase(Locale.ROOT).replaceAll("[^a-z0-9_-]", "").replaceFirst("^[_-]+", "");
    }
}

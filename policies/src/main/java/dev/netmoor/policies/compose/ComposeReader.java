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

/** Reads a Compose project. Keys that do not bear on networking are not checked. */
public final class ComposeReader {
    private static final String NAME_VARIABLE = "COMPOSE_PROJECT_NAME";

    private final ComposeInput input;
    private final ParseErrors faults = new ParseErrors();
    private final ExpansionLimit budget = new ExpansionLimit();
    private final Interpolation interpolation = new Interpolation(faults, budget);
    private final Sources sources;

    private ComposeReader(ComposeInput input) {
        this.input = input;
        this.sources = new Sources(input.furtherFiles(), faults, budget);
    }

    /** Throws {@link InvalidFileException} with the faults found. */
    public static ComposeProject read(ComposeInput input) {
        return new ComposeReader(input).project();
    }

    private ComposeProject project() {
        String firstFile = input.files().get(0).name();
        String directory = FileContext.directoryOf(firstFile);
        DotEnv dotEnv = new DotEnv(interpolation, faults);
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
            faults.add(new SourceLine(firstFile, 1), "the file is empty", "start it with \"services:\"");
        }
        String name = name(documents, variables, new SourceLine(firstFile, 1));
        variables.put(NAME_VARIABLE, name);
        Yaml.Mapping model = new ProjectLoader(sources, interpolation, dotEnv, faults, budget)
                .project(
                        documents, new FileContext(directory, variables), List.of(FileContext.resolve(".", firstFile)));
        // What follows would only report the consequences of these.
        faults.throwIfAny();

        ServiceReader reader =
                new ServiceReader(name, new LabelsAndEnv(sources, dotEnv, variables, faults), faults, budget);
        List<ComposeProject.Service> services = reader.active(model.get("services"), profiles(variables));
        List<ComposeProject.Network> networks = new NetworkReader(name, faults).usedBy(services, model.get("networks"));
        faults.throwIfAny();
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
            written = faults.text(document.get("name"), "name")
                    .map(text ->
                            normalised(interpolation.expand(document.get("name").place(), text, variables::get)))
                    .filter(text -> !text.isEmpty())
                    .orElse(written);
        }
        String name = !given.isEmpty() ? given : !written.isEmpty() ? written : normalised(input.directoryName());
        if (name.isEmpty() || !name.equals(normalised(name))) {
            faults.add(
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

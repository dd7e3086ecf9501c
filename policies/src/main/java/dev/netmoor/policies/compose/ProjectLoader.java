package dev.netmoor.policies.compose;

import com.google.common.collect.Maps;
import dev.netmoor.model.text.Text;
import dev.netmoor.policies.parse.setting.Spelling;
import dev.netmoor.policies.parse.yaml.InvalidFileException;
import dev.netmoor.policies.parse.yaml.ParseErrors;
import dev.netmoor.policies.parse.yaml.SourceLine;
import dev.netmoor.policies.parse.yaml.Yaml;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;

/** Builds one tree from a project's files. It expands variables, follows extends and include, and merges the files. */
final class ProjectLoader {
    /** The longest chain of extends or of includes. */
    private static final int LONGEST_CHAIN = 40;

    private static final List<String> KEYS =
            List.of("version", "name", "include", "services", "networks", "volumes", "secrets", "configs", "models");

    private final Sources sources;
    private final Interpolation interpolation;
    private final DotEnv dotEnv;
    private final ParseErrors errors;
    private final ExpansionLimit budget;
    private final Scalars scalars;
    private final Map<Origin, Document> extendedFiles = new HashMap<>();

    /** A document's services in their long forms. */
    private record Document(Yaml.Mapping services, FileContext scope) {}

    private record Origin(String path, Map<String, String> variables) {}

    ProjectLoader(
            Sources sources, Interpolation interpolation, DotEnv dotEnv, ParseErrors errors, ExpansionLimit budget) {
        this.sources = sources;
        this.interpolation = interpolation;
        this.dotEnv = dotEnv;
        this.errors = errors;
        this.budget = budget;
        this.scalars = new Scalars(errors);
    }

    /** {@code chain} holds the first file of this project and of each that led to it by include. */
    Yaml.Mapping project(List<Yaml.Mapping> documents, FileContext scope, List<String> chain) {
        Yaml model = new Yaml.Nothing(new SourceLine(chain.get(chain.size() - 1), 1));
        for (Yaml.Mapping written : documents) {
            Yaml.Mapping top = prepared(written, scope);
            for (Yaml include : errors.list(Trees.settled(top.get("include")), "include")) {
                model = merged(
                        model, included(errors.mapping(Trees.longForm(include, "path"), "include"), scope, chain));
            }
            Document document = document(top, scope);
            model = merged(model, inServices(top, service -> extended(service, document, List.of())));
        }
        return errors.mapping(model, "a Compose file");
    }

    private Yaml merged(Yaml model, Yaml next) {
        Yaml merged = Trees.settled(Trees.merged(model, next));
        budget.spend(merged);
        return merged;
    }

    private Yaml.Mapping prepared(Yaml.Mapping written, FileContext scope) {
        written.entries().forEach((key, entry) -> {
            if (!KEYS.contains(key) && !key.startsWith("x-")) {
                errors.add(
                        entry.place(),
                        Text.quoted(key) + " is not a key of a Compose file",
                        Spelling.cure(key.toLowerCase(Locale.ROOT), KEYS, "put services under \"services:\""));
            }
        });
        Yaml expanded = interpolation.expand(written, scope.variables()::get);
        return (Yaml.Mapping) inServices(expanded, new LongForms(scope, errors)::service);
    }

    private static Yaml inServices(Yaml top, UnaryOperator<Yaml> change) {
        return Trees.withValues(
                top,
                (key, value) -> key.equals("services")
                        ? Trees.withValues(value, (name, service) -> change.apply(service))
                        : value);
    }

    private Document document(Yaml top, FileContext scope) {
        Yaml services = errors.mapping(top, "a Compose file").get("services");
        return new Document(
                errors.mapping(services instanceof Yaml.Tagged ? Trees.settled(services) : services, "services"),
                scope);
    }

    /** Merges the service onto the service that it extends. {@code chain} lists the services that led here. */
    private Yaml extended(Yaml service, Document home, List<Yaml> chain) {
        if (!(service instanceof Yaml.Mapping own) || Trees.settled(own.get("extends")) instanceof Yaml.Nothing) {
            return service;
        }
        Yaml.Mapping reference = errors.mapping(Trees.settled(own.get("extends")), "extends");
        if (chain.size() >= LONGEST_CHAIN) {
            throw new InvalidFileException(
                    reference.place(),
                    "extends runs in a circle, or through more than " + LONGEST_CHAIN + " services",
                    "let the chain end in a service that extends nothing");
        }
        Optional<Document> found = scalars.text(reference, "file")
                .map(file -> extendedFile(reference.place(), home.scope().resolve(file), home.scope()))
                .orElse(Optional.of(home));
        Optional<String> name = scalars.required(reference, "service");
        if (found.isEmpty() || name.isEmpty()) {
            return service;
        }
        Yaml.Mapping services = found.get().services();
        if (!services.entries().containsKey(name.get())) {
            errors.add(
                    reference.place(),
                    "there is no service " + Text.quoted(name.get()) + " to extend",
                    Spelling.cure(name.get(), services.entries().keySet(), "name its file, or define it"));
            return service;
        }
        Yaml base = services.get(name.get());
        budget.spend(base);
        Yaml whole =
                extended(base instanceof Yaml.Tagged ? Trees.settled(base) : base, found.get(), plus(chain, service));
        return Trees.merged(Trees.settled(whole), service);
    }

    private Optional<Document> extendedFile(SourceLine place, String path, FileContext from) {
        Origin origin = new Origin(path, from.variables());
        if (!extendedFiles.containsKey(origin)) {
            FileContext scope = new FileContext(FileContext.directoryOf(path), from.variables());
            sources.file(place, path, true).stream()
                    .flatMap(file -> sources.documents(file).stream())
                    .<Yaml>map(written -> prepared(written, scope))
                    .reduce(this::merged)
                    .ifPresent(top -> extendedFiles.put(origin, document(top, scope)));
        }
        return Optional.ofNullable(extendedFiles.get(origin));
    }

    private Yaml included(Yaml.Mapping include, FileContext outer, List<String> chain) {
        List<String> paths = paths(include, "path", outer);
        if (paths.isEmpty()) {
            errors.add(include.place(), "this include names no file", "give it a path");
            return new Yaml.Nothing(include.place());
        }
        if (chain.contains(paths.get(0)) || chain.size() > LONGEST_CHAIN) {
            throw new InvalidFileException(
                    include.place(),
                    "include runs in a circle, or through more than " + LONGEST_CHAIN + " files",
                    "remove the include that leads back");
        }
        String directory = scalars.text(include, "project_directory")
                .map(outer::resolve)
                .orElse(FileContext.directoryOf(paths.get(0)));
        FileContext scope = new FileContext(directory, includedVariables(include, directory, outer));
        List<Yaml.Mapping> documents = paths.stream()
                .flatMap(path -> sources.file(include.place(), path, true).stream())
                .flatMap(file -> sources.documents(file).stream())
                .toList();
        return project(documents, scope, plus(chain, paths.get(0)));
    }

    private Map<String, String> includedVariables(Yaml.Mapping include, String directory, FileContext outer) {
        List<String> named = paths(include, "env_file", outer);
        Map<String, ComposeProject.Located<String>> own = new HashMap<>();
        for (String path : named.isEmpty() ? List.of(FileContext.resolve(directory, ".env")) : named) {
            sources.file(include.place(), path, !named.isEmpty())
                    .ifPresent(file -> dotEnv.read(file, outer.variables()::get, own));
        }
        Map<String, String> variables = new HashMap<>(Maps.transformValues(own, ComposeProject.Located::value));
        variables.putAll(outer.variables());
        budget.spend(include.place(), variables.size());
        return variables;
    }

    private List<String> paths(Yaml.Mapping include, String key, FileContext scope) {
        return Trees.oneOrMore(include.get(key)).stream()
                .flatMap(path -> errors.text(path, key).stream())
                .map(scope::resolve)
                .toList();
    }

    private static <T> List<T> plus(List<T> chain, T next) {
        return Stream.concat(chain.stream(), Stream.of(next)).toList();
    }
}

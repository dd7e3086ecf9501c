package dev.netmoor.policies.parse.policyfile;

import dev.netmoor.model.resource.templates.Signal;
import dev.netmoor.model.settings.PolicyFile;
import dev.netmoor.model.settings.Template;
import dev.netmoor.model.text.BadInputException;
import dev.netmoor.model.text.Text;
import dev.netmoor.policies.parse.setting.Names;
import dev.netmoor.policies.parse.yaml.ParseErrors;
import dev.netmoor.policies.parse.yaml.Yaml;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;

/** Reads the section {@code templates}. */
record TemplatesReader(PolicyParser.Sources sources, ParseErrors errors) {
    static final Section TEMPLATE = new Section("a template", List.of("source", "target", "signal"));
    static final Section SIGNAL = new Section("signal", List.of("container", "name"));

    List<Template> read(Yaml value, PolicyFile.Host host) {
        Set<String> targets = new HashSet<>();
        Optional.ofNullable(host.hostsFile()).ifPresent(file -> targets.add(file.path()));
        return errors.list(value, "templates").stream()
                .flatMap(item -> template(Fields.of(TEMPLATE, item, errors), targets).stream())
                .toList();
    }

    private Optional<Template> template(Fields fields, Set<String> targets) {
        Optional<String> source = fields.required("source", "upstreams.tmpl", path -> path);
        Optional<String> text =
                source.flatMap(path -> errors.attempt(fields.get("source").place(), () -> textOf(path)));
        Optional<String> target = fields.required("target", "/srv/nginx/upstreams.conf", Names::absolutePath);
        if (target.isPresent() && !targets.add(target.get())) {
            fields.refuse(target.get() + " is written twice", "give each a target of its own");
        }
        Template.Notice signal = fields.has("signal")
                ? notice(Fields.of(SIGNAL, fields.get("signal"), errors)).orElse(null)
                : null;
        return text.flatMap(body -> target.map(path -> new Template(
                source.orElseThrow(), path, signal, fields.section().place().toString(), body, null)));
    }

    private String textOf(String source) {
        String text = sources.read(source);
        TemplateLanguage.check(source, text);
        return text;
    }

    private static Optional<Template.Notice> notice(Fields fields) {
        Signal signal = fields.one("name", TemplatesReader::signal).orElse(Signal.HUP);
        return fields.required("container", "proxy", Names::hostName)
                .map(container -> new Template.Notice(container, signal));
    }

    private static Signal signal(String text) {
        String name = text.toUpperCase(Locale.ROOT).replaceFirst("^SIG", "");
        return Stream.of(Signal.values())
                .filter(signal -> signal.toString().equals(name) || name.equals(Integer.toString(signal.number())))
                .findFirst()
                .orElseThrow(() -> new BadInputException(
                        Text.quoted(text) + " is not a signal that netmoor sends",
                        "write one of " + List.of(Signal.values())));
    }
}

package dev.netmoor.policies.parse.policyfile;

import com.google.common.cache.Cache;
import com.google.common.cache.CacheBuilder;
import dev.netmoor.model.text.BadInputException;
import dev.netmoor.model.text.Text;
import io.pebbletemplates.pebble.PebbleEngine;
import io.pebbletemplates.pebble.error.PebbleException;
import io.pebbletemplates.pebble.extension.AbstractExtension;
import io.pebbletemplates.pebble.extension.Function;
import io.pebbletemplates.pebble.loader.MemoryLoader;
import io.pebbletemplates.pebble.template.EvaluationContext;
import io.pebbletemplates.pebble.template.PebbleTemplate;
import java.io.IOException;
import java.io.StringWriter;
import java.io.UncheckedIOException;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;

/** A sandboxed Pebble engine, in which a template can neither call Java methods nor read other files. */
public final class TemplateLanguage {
    /** The maximum length of a rendered file, in characters. */
    public static final int LONGEST_RESULT = 1 << 20;

    /** The space in this name prevents templates from referring to the variable. */
    private static final String FINDER = "peer finder";

    private static final PebbleEngine ENGINE = new PebbleEngine.Builder()
            .loader(new MemoryLoader())
            .cacheActive(false)
            .strictVariables(true)
            .autoEscaping(false)
            .newLineTrimming(false)
            .defaultLocale(Locale.ROOT)
            .maxRenderedSize(LONGEST_RESULT)
            .methodAccessValidator((object, method) -> object instanceof Map.Entry)
            .extension(new AbstractExtension() {
                @Override
                public Map<String, Function> getFunctions() {
                    return Map.of("members", new Members());
                }
            })
            .build();

    private static final Cache<String, PebbleTemplate> COMPILED =
            CacheBuilder.newBuilder().maximumSize(100).build();

    /** Returns the containers that match a peer. */
    public interface Finder {
        List<Map<String, Object>> members(String peer);
    }

    private static final class Members implements Function {
        @Override
        public List<String> getArgumentNames() {
            return List.of("peer");
        }

        @Override
        public Object execute(Map<String, Object> arguments, PebbleTemplate self, EvaluationContext context, int line) {
            try {
                return ((Finder) context.getVariable(FINDER)).members(Objects.toString(arguments.get("peer"), ""));
            } catch (BadInputException bad) {
                throw new PebbleException(null, bad.reason(), line, "");
            }
        }
    }

    private TemplateLanguage() {}

    /** Throws {@link BadInputException} if the template has a syntax error. */
    static void check(String source, String text) {
        attempt(source, () -> compiled(text));
    }

    /** Throws {@link BadInputException}, with the source and line, if it cannot be rendered. */
    public static String render(String source, String text, Map<String, Object> variables, Finder finder) {
        Map<String, Object> context = new HashMap<>(variables);
        context.put(FINDER, finder);
        StringWriter result = new StringWriter();
        attempt(source, () -> {
            try {
                compiled(text).evaluate(result, context);
            } catch (IOException impossible) {
                throw new UncheckedIOException(impossible);
            }
        });
        return result.toString();
    }

    private static PebbleTemplate compiled(String text) {
        return COMPILED.asMap().computeIfAbsent(text, ENGINE::getLiteralTemplate);
    }

    private static void attempt(String source, Runnable work) {
        String cure = "correct the template";
        try {
            work.run();
        } catch (PebbleException failure) {
            String line = failure.getLineNumber() == null ? "" : ":" + failure.getLineNumber();
            throw new BadInputException(
                    Text.printable(
                            source + line + ": " + failure.getPebbleMessage().replaceFirst("\\.$", "")),
                    cure);
        } catch (StackOverflowError endless) {
            throw new BadInputException(
                    Text.printable(source) + ": it is nested too deeply, or a macro calls itself without end", cure);
        } catch (RuntimeException misuse) {
            throw new BadInputException(
                    Text.printable(source) + ": a filter or operator is given the wrong kind of value", cure);
        }
    }
}

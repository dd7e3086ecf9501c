package dev.netmoor.reconciler.cli;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** A page of the manual, with as much Markdown parsing as the tests need. */
record ManualPage(Path file, String text) {
    static final Path CHECKOUT = Path.of("..");

    private static final Pattern FENCED =
            Pattern.compile("^( *)```(\\w*)\\n(.*?)^\\1```$", Pattern.MULTILINE | Pattern.DOTALL);
    private static final Pattern HEADING = Pattern.compile("^#+ (.*)$", Pattern.MULTILINE);
    private static final Pattern LINK = Pattern.compile("\\]\\(([^) ]+)\\)");

    /** A fenced block, or a part of one. */
    record Example(String place, String text) {
        Example part(String part) {
            return new Example(place, part);
        }

        @Override
        public String toString() {
            return place;
        }
    }

    /** Returns the README and all pages in docs/. */
    static List<ManualPage> all() {
        try (Stream<Path> docs = Files.list(CHECKOUT.resolve("docs"))) {
            return Stream.concat(
                            Stream.of(CHECKOUT.resolve("README.md")),
                            docs.filter(file -> file.toString().endsWith(".md")).sorted())
                    .map(ManualPage::read)
                    .toList();
        } catch (IOException failure) {
            throw new UncheckedIOException(failure);
        }
    }

    static ManualPage read(Path file) {
        try {
            return new ManualPage(file, Files.readString(file));
        } catch (IOException failure) {
            throw new UncheckedIOException(failure);
        }
    }

    Stream<Example> examples(String... languages) {
        return FENCED.matcher(text)
                .results()
                .filter(block -> List.of(languages).contains(block.group(2)))
                .map(block -> new Example(
                        this + ":" + (text.substring(0, block.start()).lines().count() + 1),
                        block.group(3).indent(-block.group(1).length())));
    }

    /** Returns the targets of the page's links within the checkout. */
    Stream<String> links() {
        return LINK.matcher(prose()).results().map(link -> link.group(1)).filter(target -> !target.contains("://"));
    }

    /** Returns the anchors that GitHub generates from the headings. */
    Stream<String> anchors() {
        return HEADING.matcher(prose())
                .results()
                .map(heading -> heading.group(1)
                        .toLowerCase(Locale.ROOT)
                        .replaceAll("[^\\w -]", "")
                        .replace(' ', '-'));
    }

    private String prose() {
        return FENCED.matcher(text).replaceAll("");
    }

    @Override
    public String toString() {
        return CHECKOUT.relativize(file).toString();
    }
}

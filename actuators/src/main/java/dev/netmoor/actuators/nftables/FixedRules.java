package dev.netmoor.actuators.nftables;

import com.google.common.cache.CacheBuilder;
import com.google.common.collect.ImmutableSortedSet;
import dev.netmoor.actuators.linux.Namespaces;
import dev.netmoor.model.problem.ErrorDetail;
import dev.netmoor.model.resource.RuleFeature;
import dev.netmoor.model.resource.tables.Ruleset;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;

/** The fixed rules of one table with the given features and address lists, as compiled in an empty network namespace. */
public record FixedRules(Ruleset.Table table, Set<RuleFeature> features, Set<String> lists) {
    private static final int CACHED_SHAPES = 32;
    private static final Map<FixedRules, List<String>> SHAPES = CacheBuilder.newBuilder()
            .concurrencyLevel(1)
            .maximumSize(CACHED_SHAPES)
            .<FixedRules, List<String>>build()
            .asMap();

    public FixedRules {
        lists = ImmutableSortedSet.copyOf(lists);
    }

    public FixedRules(Ruleset.Table table, Set<RuleFeature> features) {
        this(table, features, Set.of());
    }

    /**
     * Compares the listing with a fresh load of the rules, because their compiled form depends on nft and the kernel.
     */
    boolean matches(Listing listing) {
        try {
            return listing.shape().equals(shape());
        } catch (RefusalException refusal) {
            return false;
        }
    }

    /**
     * Returns the error if the kernel or libnftables refuses the rules. It commits them, because a dry run skips some
     * checks.
     */
    public Optional<ErrorDetail> refusal() {
        try {
            shape();
            return Optional.empty();
        } catch (RefusalException refusal) {
            return Optional.of(explain(text(), refusal));
        }
    }

    private String text() {
        return new Script().create(this).text();
    }

    private List<String> shape() {
        return SHAPES.computeIfAbsent(
                this,
                first -> Namespaces.inTemporary(() -> {
                    try (Nftables scratch = new Nftables()) {
                        scratch.write(text());
                        return new TableReader(scratch.reader(), table).read().shape();
                    }
                }));
    }

    /** Adds the refused line to the error. libnftables reports line numbers only when it reads a file. */
    private static ErrorDetail explain(String text, RefusalException refusal) {
        int line = 0;
        try {
            Path file = Files.createTempFile("netmoor", ".nft");
            try {
                Files.writeString(file, text);
                line = Namespaces.inTemporary(() -> refusedLine(file));
            } finally {
                Files.delete(file);
            }
        } catch (IOException noRoom) {
            // The error is still reported, without the line.
        }
        List<String> lines = text.lines().toList();
        return line < 1 || line > lines.size() ? refusal.detail() : refusal.about(lines.get(line - 1));
    }

    private static int refusedLine(Path file) {
        try {
            IsolatedNftCall.run(library -> library.run(file));
            return 0;
        } catch (RefusalException refusal) {
            return refusal.line();
        }
    }
}

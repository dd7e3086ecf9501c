package dev.netmoor.actuators.iptables;

import dev.netmoor.actuators.error.ActuatorException;
import dev.netmoor.actuators.linux.Program;
import dev.netmoor.model.net.Family;
import dev.netmoor.model.resource.Marks;
import dev.netmoor.model.resource.tables.Chain;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * Accesses iptables-legacy through its save and restore programs. Saving takes no lock, so reading never blocks Docker,
 * and restoring is atomic. An instance caches each table, so use a new one for each read.
 */
final class LegacyBackend implements Backend {
    private static final String ACCEPT_RULE = "-m mark --mark 0x%1$x/0x%1$x -m comment --comment %2$s -j ACCEPT"
            .formatted(Marks.FIREWALL_BIT, Marks.NAME);
    private static final Pattern COMMENT = Pattern.compile("-m comment --comment (\"(?:[^\"\\\\]|\\\\.)*+\"|\\S+) ?");
    private static final Pattern TERMINAL = Pattern.compile("-j (RETURN|ACCEPT|DROP|REJECT.*)|-g \\S+");
    private static final Pattern DEVICE_FILTER = Pattern.compile("-d \\S+ ! -i (?!lo )\\S+ .*-j DROP");

    private static final Pattern JUMP = Pattern.compile("-j (\\S+)$");
    private static final String SECONDS_FOR_LOCK = "5";

    private final Map<Object, String> saved = new HashMap<>();

    @Override
    public boolean has(Chain chain) {
        return hasTable(chain)
                && (chain.name().isBuiltIn()
                        || save(chain)
                                .anyMatch(line ->
                                        line.startsWith(":" + chain.name().chain() + " ")));
    }

    @Override
    public List<ChainRule> read(Chain chain) {
        String prefix = "-A " + chain.name().chain() + " ";
        return save(chain)
                .filter(line -> line.startsWith(prefix))
                .map(line -> line.substring(prefix.length()).strip())
                .map(rule -> new ChainRule(
                        roleOf(rule),
                        rule,
                        JUMP.matcher(rule)
                                .results()
                                .map(jump -> jump.group(1))
                                .findFirst()
                                .orElse("")))
                .toList();
    }

    /** The deletions come first, because a rule is deleted by its text, which would also match the new rule. */
    @Override
    public void write(Chain chain, List<ChainRule> obsolete, boolean insert) {
        String name = chain.name().chain();
        List<String> lines = new ArrayList<>(List.of("*" + chain.name().table()));
        obsolete.forEach(entry -> lines.add("-D " + name + " " + entry.reference()));
        if (insert) {
            lines.add("-I " + name + " " + ACCEPT_RULE);
        }
        lines.add("COMMIT\n");
        saved.clear();
        program(chain, "restore").run(String.join("\n", lines), "--noflush", "-w", SECONDS_FOR_LOCK);
    }

    private static ChainRule.Role roleOf(String rule) {
        List<String> comments =
                COMMENT.matcher(rule).results().map(comment -> comment.group(1)).toList();
        String effective = withoutComments(rule);
        if (comments.contains(Marks.NAME) || comments.contains('"' + Marks.NAME + '"')) {
            return effective.equals(withoutComments(ACCEPT_RULE))
                    ? ChainRule.Role.ACCEPT_RULE
                    : ChainRule.Role.EDITED_ACCEPT_RULE;
        }
        if (DEVICE_FILTER.matcher(effective).matches()) {
            return ChainRule.Role.DEVICE_FILTER;
        }
        return TERMINAL.matcher(effective).matches() ? ChainRule.Role.TERMINAL : ChainRule.Role.OTHER;
    }

    private static String withoutComments(String rule) {
        return COMMENT.matcher(rule).replaceAll("");
    }

    /** Looks in /proc, because asking the program about a table would create that table. */
    private static boolean hasTable(Chain chain) {
        Path names = Path.of("/proc/thread-self/net", prefix(chain) + "_tables_names");
        try {
            return Files.readAllLines(names).contains(chain.name().table());
        } catch (NoSuchFileException noModule) {
            return false;
        } catch (IOException failure) {
            throw new ActuatorException("cannot read " + names, "run netmoor as root", failure);
        }
    }

    private Stream<String> save(Chain chain) {
        return saved.computeIfAbsent(
                        List.of(chain.family(), chain.name().table()),
                        table -> program(chain, "save")
                                .run("", "-t", chain.name().table()))
                .lines();
    }

    private static Program program(Chain chain, String verb) {
        return new Program(prefix(chain) + "tables-legacy-" + verb, "iptables (on some systems iptables-legacy)");
    }

    private static String prefix(Chain chain) {
        return chain.family() == Family.IPV4 ? "ip" : "ip6";
    }
}

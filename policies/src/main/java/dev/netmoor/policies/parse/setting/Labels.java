package dev.netmoor.policies.parse.setting;

import dev.netmoor.model.problem.Problem;
import dev.netmoor.model.problem.ProblemCode;
import dev.netmoor.model.problem.ProblemSource;
import dev.netmoor.model.problem.Provenance;
import dev.netmoor.model.settings.Key;
import dev.netmoor.model.settings.Origin;
import dev.netmoor.model.settings.Settings;
import dev.netmoor.model.settings.SourcedSetting;
import dev.netmoor.model.text.BadInputException;
import dev.netmoor.model.text.Text;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;

/** The settings in a container's {@code netmoor.KEY} labels, and the problems with those labels. */
public record Labels(Settings settings, List<Problem> problems) {
    public static final int LONGEST_VALUE = 65_536;
    public static final int MOST_ITEMS = 1000;

    public Labels {
        problems = List.copyOf(problems);
    }

    /**
     * Never throws. An invalid item becomes a problem and marks its key unreadable, and the valid items still apply.
     */
    public static Labels read(String containerName, Map<String, String> labels) {
        Reading reading = new Reading(containerName);
        new TreeMap<>(labels).forEach(reading::label);
        return new Labels(new Settings(reading.items, reading.unreadable), reading.problems);
    }

    /** Returns whether the label starts with netmoor's prefix, in any letter case. */
    public static boolean isOurs(String label) {
        return Tokens.folded(label).startsWith(Key.LABEL_PREFIX);
    }

    private static final class Reading {
        private final String container;
        private final List<SourcedSetting<?>> items = new ArrayList<>();
        private final Set<Key> unreadable = EnumSet.noneOf(Key.class);
        private final List<Problem> problems = new ArrayList<>();

        Reading(String container) {
            this.container = container;
        }

        void label(String label, String value) {
            String folded = Tokens.folded(label);
            if (folded.startsWith(Key.LABEL_PREFIX)) {
                String name = folded.substring(Key.LABEL_PREFIX.length()).strip();
                Keys.named(name).ifPresentOrElse(key -> setting(key, value), () -> unknown(label, name));
            }
        }

        private void setting(Key key, String value) {
            if (value.length() > LONGEST_VALUE) {
                refuse(key, "it is longer than " + LONGEST_VALUE + " characters", "move items to the policy file");
                return;
            }
            List<String> texts = Tokens.items(value);
            if (texts.size() > MOST_ITEMS) {
                refuse(key, "it has more than " + MOST_ITEMS + " items", "move items to the policy file");
                return;
            }
            Origin origin = Origin.ofLabel(key);
            for (String text : texts.isEmpty() && key.isFirewall() ? List.of(FirewallGrammar.NONE) : texts) {
                try {
                    items.add(new SourcedSetting<>(SettingParser.parse(key, text), origin));
                } catch (BadInputException bad) {
                    refuse(key, bad.reason(), bad.cure());
                }
            }
        }

        private void refuse(Key key, String cause, String cure) {
            unreadable.add(key);
            problems.add(Provenance.ofSetting(container, key, Origin.ofLabel(key))
                    .error(ProblemCode.SETTING_INVALID, cause, cure));
        }

        private void unknown(String label, String name) {
            Optional<String> closest = Spelling.closest(name, Keys.NAMES);
            // A misspelt firewall label must not leave the container open.
            closest.flatMap(Keys::named).filter(Key::filters).ifPresent(unreadable::add);
            String cure = closest.map(meant -> "did you mean \"" + Key.LABEL_PREFIX + meant + "\"?")
                    .orElse("the settings are " + String.join(", ", Keys.NAMES));
            String quoted = Text.quoted(label);
            String place = "label " + quoted.substring(1, quoted.length() - 1);
            problems.add(new Provenance(container, place, ProblemSource.label(label, Origin.Source.LABEL))
                    .error(ProblemCode.SETTING_UNKNOWN, "there is no setting " + Text.quoted(name), cure));
        }
    }
}

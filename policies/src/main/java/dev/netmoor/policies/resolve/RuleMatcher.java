package dev.netmoor.policies.resolve;

import static java.util.Objects.requireNonNull;

import com.google.common.base.Ascii;
import com.google.common.base.Suppliers;
import com.google.common.collect.Maps;
import dev.netmoor.model.docker.Container;
import dev.netmoor.model.settings.Key;
import dev.netmoor.model.settings.PolicyFile;
import dev.netmoor.model.settings.Setting;
import dev.netmoor.model.settings.Settings;
import dev.netmoor.policies.parse.setting.Labels;
import java.util.function.Supplier;
import java.util.stream.Stream;

/** Tests the {@code match} of a policy file's rule against one container. */
public record RuleMatcher(Container container, Supplier<Settings> ofLabels) {
    public static RuleMatcher of(Container container) {
        return new RuleMatcher(
                container,
                Suppliers.memoize(() -> Labels.read(
                                container.name(), Maps.filterKeys(container.labels(), RuleMatcher::mayStateService))
                        .settings()));
    }

    /** This test is cheap, and spares parsing the labels that cannot matter. */
    private static boolean mayStateService(String label) {
        String folded = Ascii.toLowerCase(label);
        return folded.contains(Key.LABEL_PREFIX) && folded.contains(Key.SERVICE.toString());
    }

    public boolean matches(PolicyFile.Rule rule) {
        return rule.match().stream().allMatch(this::meets);
    }

    public boolean meets(PolicyFile.Condition condition) {
        return valuesFor(condition).anyMatch(condition.value()::matches);
    }

    /** Returns the container's values that the condition is compared with. */
    public Stream<String> valuesFor(PolicyFile.Condition condition) {
        return switch (condition.field()) {
            case NAME -> Stream.of(container.name());
            case SERVICE ->
                ofLabels
                        .get()
                        .first(Setting.Membership.class)
                        .map(item -> item.setting().service())
                        .or(container::service)
                        .stream();
            case PROJECT -> container.project().stream();
            case IMAGE -> Stream.of(container.image(), container.image().replaceFirst("(:[^:/@]+)?(@.*)?$", ""));
            case LABEL -> Stream.ofNullable(container.labels().get(requireNonNull(condition.label())));
        };
    }
}

package dev.netmoor.policies.resolve;

import static java.util.Objects.requireNonNull;

import com.google.common.base.Suppliers;
import com.google.common.collect.Maps;
import dev.netmoor.model.docker.Container;
import dev.netmoor.model.settings.Key;
import dev.netmoor.model.settings.PolicyFile;
import dev.netmoor.model.settings.Setting;
import dev.netmoor.model.settings.Settings;
import dev.netmoor.policies.parse.setting.Labels;
import dev.netmoor.policies.parse.setting.Tokens;
import java.util.function.Supplier;
import java.util.stream.Stream;

/** Tests the {@code match} of a policy file's rule against one container. */
public record RuleMatcher(Container container, Supplier<Settings> ofLabels) {
    public static RuleMatcher of(Container container) {
        return new RuleMatcher(
                container,
                Suppliers.memoize(() -> Labels.read(
                                container.name(),
                                Maps.filterKeys(
                                        container.labels(),
                                        label -> Tokens.folded(label).endsWith(Key.SERVICE.label())))
                        .settings()));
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

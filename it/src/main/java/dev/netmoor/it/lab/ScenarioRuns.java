package dev.netmoor.it.lab;

import java.lang.reflect.AnnotatedElement;
import java.util.EnumSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.extension.Extension;
import org.junit.jupiter.api.extension.ExtensionContext;
import org.junit.jupiter.api.extension.TestTemplateInvocationContext;
import org.junit.jupiter.api.extension.TestTemplateInvocationContextProvider;
import org.junit.platform.commons.support.AnnotationSupport;

/** Turns a {@link Scenario} into one run for each of its engines. */
final class ScenarioRuns implements TestTemplateInvocationContextProvider {
    private static final int FIRST_WITH_NFTABLES = 29;

    @Override
    public boolean supportsTestTemplate(ExtensionContext context) {
        return true;
    }

    @Override
    public Stream<TestTemplateInvocationContext> provideTestTemplateInvocationContexts(ExtensionContext context) {
        var traits = optionsOf(context);
        var engines = Engine.chosen().stream()
                .filter(engine ->
                        !traits.contains(HostOption.NFTABLES_BACK_END) || engine.isAtLeast(FIRST_WITH_NFTABLES))
                .toList();
        if (engines.isEmpty()) {
            throw new IllegalStateException(context.getRequiredTestMethod().getName()
                    + " needs Docker's nftables back end, and none of " + Engine.chosen() + " has one."
                    + " Set NETMOOR_LAB_ENGINES to a folder that holds Docker " + FIRST_WITH_NFTABLES + " or later.");
        }
        var onBoth = annotated(context)
                .flatMap(element -> AnnotationSupport.findAnnotation(element, OnBothEngines.class).stream())
                .anyMatch(annotation -> annotation.always() || Boolean.getBoolean("netmoor.bothEngines"));
        return engines.stream().limit(onBoth ? engines.size() : 1).map(engine -> new Run(new HostSpec(engine, traits)));
    }

    private static Set<HostOption> optionsOf(ExtensionContext context) {
        return annotated(context)
                .flatMap(element -> AnnotationSupport.findAnnotation(element, HostWith.class).stream())
                .flatMap(with -> Stream.of(with.value()))
                .collect(Collectors.toCollection(() -> EnumSet.noneOf(HostOption.class)));
    }

    private static Stream<AnnotatedElement> annotated(ExtensionContext context) {
        return Stream.of(context.getRequiredTestClass(), context.getRequiredTestMethod());
    }

    private record Run(HostSpec spec) implements TestTemplateInvocationContext {
        @Override
        public String getDisplayName(int invocationIndex) {
            return spec.engine().toString();
        }

        @Override
        public List<Extension> getAdditionalExtensions() {
            return List.of(new HostExtension(spec));
        }
    }
}

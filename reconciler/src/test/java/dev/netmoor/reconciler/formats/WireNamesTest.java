package dev.netmoor.reconciler.formats;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.annotation.JsonProperty;
import com.google.common.collect.ImmutableMap;
import com.tngtech.archunit.core.domain.JavaAccess;
import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.domain.JavaModifier;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import dev.netmoor.model.flows.FlowHistory;
import dev.netmoor.model.inventory.Inventory;
import dev.netmoor.model.plan.Observed;
import dev.netmoor.model.settings.Peer;
import dev.netmoor.model.settings.PolicyText;
import dev.netmoor.policies.commands.LiveCommand;
import dev.netmoor.policies.explain.TraceResult;
import dev.netmoor.reconciler.api.AppliedView;
import dev.netmoor.reconciler.api.CommandView;
import dev.netmoor.reconciler.api.DiffView;
import dev.netmoor.reconciler.api.EnvView;
import dev.netmoor.reconciler.api.ErrorView;
import dev.netmoor.reconciler.api.FlowView;
import dev.netmoor.reconciler.api.StatusView;
import dev.netmoor.reconciler.cli.render.Palette;
import dev.netmoor.reconciler.doctor.Diagnosis;
import dev.netmoor.reconciler.dryrun.snapshot.Snapshot;
import java.io.IOException;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.junit.jupiter.api.Test;
import picocli.CommandLine.Command;

/** Checks that no Java name reaches a document, and pins the fields and constants that no sample contains. */
class WireNamesTest {
    private static final JavaClasses PRODUCT = new ClassFileImporter()
            .withImportOption(new ImportOption.DoNotIncludeTests())
            .importPackages("dev.netmoor.model", "dev.netmoor.policies", "dev.netmoor.store", "dev.netmoor.reconciler");

    private static final Map<String, Class<?>> API = ImmutableMap.<String, Class<?>>builder()
            .put("status", StatusView.class)
            .put("diff", DiffView.class)
            .put("changes", AppliedView.Recent.class)
            .put("flows", FlowView.Listing.class)
            .put("flow", FlowView.Explained.class)
            .put("env", EnvView.class)
            .put("error", ErrorView.class)
            .put("command-request", CommandView.Request.class)
            .put("command-reply", CommandView.Outcome.class)
            .put("snapshot-request", Snapshot.Request.class)
            .put("doctor", Diagnosis.class)
            .put("why.connections[]", TraceResult.class)
            .buildOrThrow();

    /** The inventory contains every type that etcd holds, and everything in the store except the policy's text. */
    private static final Map<String, Class<?>> STORED = Map.of(
            "inventory",
            Inventory.class,
            "observed",
            Observed.class,
            "policy-text",
            PolicyText.class,
            "flow-history",
            FlowHistory.class);

    @Test
    void theApiKeepsEveryFieldAndConstant() throws IOException {
        Golden.assertKeepsNames("api-names.txt", new WireTypes(API).names());
    }

    @Test
    void whatIsStoredKeepsEveryFieldAndConstant() throws IOException {
        Golden.assertKeepsNames("stored-names.txt", new WireTypes(STORED).names());
    }

    @Test
    void everyFieldAndConstantOfADocumentHasAnExplicitName() {
        assertThat(everyDocument().unpinned())
                .as("these are written under their Java names; give each a @JsonProperty(\"name\")")
                .isEmpty();
    }

    /**
     * The constants' texts also appear in labels, the policy file, routes, headers, metrics and the keys of stored
     * originals.
     */
    @Test
    void noTextIsMadeFromTheJavaNameOfAConstant() {
        Set<Class<?>> enums = new HashSet<>(everyDocument().enums());
        enums.addAll(List.of(Peer.Keyword.class, LiveCommand.Verb.class, Palette.class));

        List<String> uses = PRODUCT.stream()
                .flatMap(type -> type.getCodeUnitAccessesFromSelf().stream())
                .filter(access -> Set.of("name", "valueOf").contains(access.getName()))
                .filter(access -> enums.stream().anyMatch(access.getTargetOwner()::isEquivalentTo))
                .map(JavaAccess::getDescription)
                .toList();

        assertThat(uses)
                .as("give the enum a wireName in its constructor, as Kind has")
                .isEmpty();
    }

    private static WireTypes everyDocument() {
        Map<String, Class<?>> documents = new HashMap<>(API);
        documents.putAll(STORED);
        PRODUCT.stream()
                .filter(WireNamesTest::isDocument)
                .forEach(record -> documents.put(record.getName(), record.reflect()));
        return new WireTypes(documents);
    }

    /** Recognises private and new documents too: views, command output, and records with an annotated field. */
    private static boolean isDocument(JavaClass type) {
        boolean isView = type.getPackageName().equals(StatusView.class.getPackageName())
                && type.getModifiers().contains(JavaModifier.PUBLIC);
        boolean isPrinted = type.getEnclosingClass()
                .filter(outer -> outer.isAnnotatedWith(Command.class))
                .isPresent();
        boolean hasNamedField = type.getFields().stream().anyMatch(field -> field.isAnnotatedWith(JsonProperty.class));
        return type.isRecord() && (isView || isPrinted || hasNamedField);
    }
}

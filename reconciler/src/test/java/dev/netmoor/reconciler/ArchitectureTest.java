package dev.netmoor.reconciler;

import static com.tngtech.archunit.core.domain.JavaCall.Predicates.target;
import static com.tngtech.archunit.core.domain.properties.HasName.Predicates.name;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.classes;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static com.tngtech.archunit.library.Architectures.layeredArchitecture;
import static com.tngtech.archunit.library.dependencies.SlicesRuleDefinition.slices;

import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import dev.netmoor.actuators.api.Kernel;
import dev.netmoor.model.docker.Container;
import dev.netmoor.model.docker.DockerState;
import dev.netmoor.model.docker.Endpoint;
import dev.netmoor.model.docker.Network;
import dev.netmoor.model.inventory.Inventory;
import dev.netmoor.model.plan.Step;
import dev.netmoor.policies.api.Computation;
import dev.netmoor.policies.api.PolicyResult;
import java.net.InetAddress;
import java.security.SecureRandom;
import java.time.Clock;
import java.time.Instant;
import java.util.Random;
import java.util.concurrent.ThreadLocalRandom;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ArchitectureTest {
    private static final JavaClasses PRODUCT = new ClassFileImporter()
            .withImportOption(new ImportOption.DoNotIncludeTests())
            .importPackages("dev.netmoor");

    private static final String MODEL = "dev.netmoor.model..";
    private static final String POLICIES = "dev.netmoor.policies..";
    private static final String ACTUATORS = "dev.netmoor.actuators..";

    @Test
    void modulesDependOnlyOnTheModelAndTheReconcilerOnAll() {
        layeredArchitecture()
                .consideringOnlyDependenciesInLayers()
                .layer("model")
                .definedBy(MODEL)
                .layer("policies")
                .definedBy(POLICIES)
                .layer("actuators")
                .definedBy(ACTUATORS)
                .layer("store")
                .definedBy("dev.netmoor.store..")
                .layer("reconciler")
                .definedBy("dev.netmoor.reconciler..")
                .whereLayer("model")
                .mayNotAccessAnyLayer()
                .whereLayer("policies")
                .mayOnlyAccessLayers("model")
                .whereLayer("actuators")
                .mayOnlyAccessLayers("model")
                .whereLayer("store")
                .mayOnlyAccessLayers("model")
                .ensureAllClassesAreContainedInArchitecture()
                .check(PRODUCT);
    }

    @Test
    void noPackagesFormACycle() {
        slices().matching("dev.netmoor.(**)").should().beFreeOfCycles().check(PRODUCT);
    }

    /** The cache compares a computation's components, so a computation must have no other input. */
    @Test
    void everyPolicyAndCachedComputationIsARecord() {
        classes().that().implement(Computation.class).should().beRecords().check(PRODUCT);
    }

    @Test
    void noPolicyReadsTheResultOfAnother() {
        noClasses()
                .that()
                .resideOutsideOfPackages(
                        "dev.netmoor.policies",
                        "dev.netmoor.policies.api",
                        "dev.netmoor.policies.merge",
                        "dev.netmoor.policies.finish")
                .should()
                .accessClassesThat()
                .belongToAnyOf(PolicyResult.class)
                .check(PRODUCT);
    }

    @Test
    void theModelAndThePoliciesDoNoInputOrOutput() {
        noClasses()
                .that()
                .resideInAnyPackage(MODEL, POLICIES)
                .should()
                .dependOnClassesThat()
                .resideInAnyPackage(
                        "java.nio.file..",
                        "java.nio.channels..",
                        "java.net.http..",
                        "java.sql..",
                        "org.slf4j..",
                        "jnr..",
                        "io.vertx..",
                        "reactor..")
                .orShould()
                .dependOnClassesThat()
                .haveNameMatching(
                        "java\\.io\\.(File.*|RandomAccessFile|PrintStream|Console)|java\\.net\\.(.*Socket|URL|NetworkInterface)")
                .orShould()
                .callMethod(InetAddress.class, "getByName", String.class)
                .check(PRODUCT);
    }

    @Test
    void theModelAndThePoliciesAskNoClockDiceOrEnvironment() {
        noClasses()
                .that()
                .resideInAnyPackage(MODEL, POLICIES)
                .should()
                .dependOnClassesThat()
                .belongToAnyOf(
                        System.class,
                        Thread.class,
                        Random.class,
                        ThreadLocalRandom.class,
                        SecureRandom.class,
                        Clock.class)
                .orShould()
                .callMethod(Instant.class, "now")
                .check(PRODUCT);
    }

    @Test
    void actuatorsKnowNothingOfDockersContainersOrOfSettings() {
        noClasses()
                .that()
                .resideInAPackage(ACTUATORS)
                .should()
                .dependOnClassesThat()
                .belongToAnyOf(Container.class, Endpoint.class, DockerState.class, Network.class, Inventory.class)
                .orShould()
                .dependOnClassesThat()
                .resideInAPackage("dev.netmoor.model.settings..")
                .check(PRODUCT);
    }

    @ParameterizedTest
    @CsvSource({
        "com.github.dockerjava.., dev.netmoor.reconciler.source.docker..",
        "software.amazon.., dev.netmoor.reconciler.cloud.aws..",
        "java.sql.., dev.netmoor.store..",
        "org.sqlite.., dev.netmoor.store.."
    })
    void aLibraryThatReachesOutsideStaysInItsPlace(String library, String place) {
        noClasses()
                .that()
                .resideOutsideOfPackage(place)
                .should()
                .dependOnClassesThat()
                .resideInAPackage(library)
                .check(PRODUCT);
    }

    @Test
    void onlyTheLoopAppliesAPlan() {
        noClasses()
                .that()
                .resideOutsideOfPackages("dev.netmoor.reconciler.loop..", ACTUATORS)
                .should()
                .callMethod(Kernel.class, "apply", Step.class)
                .check(PRODUCT);
    }

    @Test
    void noProgramIsRunButIptablesModprobeEtcdOvsVsctlAndTheTrialOfLibnftables() {
        noClasses()
                .that()
                .haveNameNotMatching(
                        ".*\\.(Program|LegacyBackend|SavedRules|BridgeNetfilter|CrashTrial|OpenVswitch|EtcdProcess)")
                .should()
                .dependOnClassesThat()
                .haveSimpleName("Program")
                .check(PRODUCT);
        noClasses()
                .that()
                .haveNameNotMatching(".*\\.(Program|EtcdProcess)")
                .should()
                .dependOnClassesThat()
                .belongToAnyOf(ProcessBuilder.class, Process.class)
                .orShould()
                .callMethodWhere(target(name("exec")))
                .check(PRODUCT);
    }

    @Test
    void everyNameSaysWhatItsClassIs() {
        noClasses().should().haveNameMatching(".*(Util|Helper|Manager|Impl)s?").check(PRODUCT);
    }
}

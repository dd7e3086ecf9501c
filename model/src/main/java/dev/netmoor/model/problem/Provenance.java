package dev.netmoor.model.problem;

import dev.netmoor.model.docker.Network;
import dev.netmoor.model.settings.Key;
import dev.netmoor.model.settings.Origin;
import dev.netmoor.model.settings.PolicyFile;
import dev.netmoor.model.settings.Settings;
import dev.netmoor.model.settings.SourcedSetting;
import dev.netmoor.model.settings.Template;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * Says why a resource is desired or a change is made, such as "web: label netmoor.publish". It also creates the
 * problems that concern that source.
 *
 * @param container the container's name, or null for the host or for no single container
 * @param place the description of the source that users see
 */
public record Provenance(@Nullable String container, String place, ProblemSource source) {
    public static final Provenance HOST = of(null, "host");
    public static final Provenance DOCKER = new Provenance(null, "Docker", ProblemSource.of(ProblemSource.Type.DOCKER));
    public static final Provenance STORE = new Provenance(null, "store", ProblemSource.of(ProblemSource.Type.STORE));
    public static final Provenance NEUTRON = of(null, "Neutron");
    public static final Provenance ETCD = new Provenance(null, "etcd", ProblemSource.of(ProblemSource.Type.CLUSTER));

    /** Refers to a container or the host as a whole. Settings, networks and files have their own factories. */
    public static Provenance of(@Nullable String container, String place) {
        return new Provenance(
                container,
                place,
                ProblemSource.of(container == null ? ProblemSource.Type.HOST : ProblemSource.Type.CONTAINER));
    }

    public static Provenance ofSetting(@Nullable String container, Key key, Origin origin) {
        return new Provenance(container, origin.place(), ProblemSource.setting(key, origin));
    }

    public static Provenance ofSetting(@Nullable String container, SourcedSetting<?> item) {
        return ofSetting(container, item.setting().key(), item.origin());
    }

    /** Refers to the first statement of the key, or returns empty if the key is not stated. */
    public static Optional<Provenance> ofSetting(String container, Key key, Settings settings) {
        return settings.originOf(key).map(origin -> ofSetting(container, key, origin));
    }

    public static Provenance ofNetwork(@Nullable String container, Network network) {
        return new Provenance(container, network.place(), ProblemSource.network(network.name()));
    }

    public static Provenance ofDeclared(PolicyFile.DeclaredNetwork declared) {
        return inPolicy(
                declared.place(), ProblemSource.Type.NETWORK, declared.network().name());
    }

    public static Provenance ofTemplate(Template template) {
        return inPolicy(template.place(), ProblemSource.Type.FILE, template.target());
    }

    public static Provenance ofFile(String path) {
        return new Provenance(null, path, ProblemSource.file(path));
    }

    public static Provenance inPolicy(String place, ProblemSource.Type type, @Nullable String name) {
        return new Provenance(null, place, ProblemSource.inPolicy(type, name));
    }

    public static Provenance unwanted(@Nullable String container) {
        return of(container, "no setting asks for it");
    }

    public Provenance forContainer(@Nullable String name) {
        return new Provenance(name, place, source);
    }

    public Provenance withPeer(String peer) {
        return new Provenance(container, place, source.withPeer(peer));
    }

    public Problem error(ProblemCode code, String cause, String cure) {
        return problem(Problem.Severity.ERROR, code, cause, cure);
    }

    public Problem bug(Throwable bug) {
        ErrorDetail detail = ErrorDetail.ofBug(bug);
        return error(ProblemCode.INTERNAL_ERROR, detail.cause(), detail.cure());
    }

    public Problem notice(ProblemCode code, String cause, String cure) {
        return problem(Problem.Severity.NOTICE, code, cause, cure);
    }

    public Problem pending(ProblemCode code, String cause, String cure) {
        return problem(Problem.Severity.PENDING, code, cause, cure);
    }

    public Problem problem(Problem.Severity severity, ProblemCode code, String cause, String cure) {
        return new Problem(severity, code, container, source, place, cause, cure);
    }

    @Override
    public String toString() {
        return container == null ? place : container + ": " + place;
    }
}

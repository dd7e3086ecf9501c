package dev.netmoor.model.plan;

import dev.netmoor.model.Problem;
import dev.netmoor.model.ProblemCode;
import dev.netmoor.model.ProblemSource;
import dev.netmoor.model.inventory.Network;
import dev.netmoor.model.settings.Key;
import dev.netmoor.model.settings.Origin;
import dev.netmoor.model.settings.Policy;
import dev.netmoor.model.settings.Settings;
import dev.netmoor.model.settings.Stated;
import dev.netmoor.model.settings.Template;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * Why a resource is wanted, or a change is made: "web: label netmoor.publish". It also makes the problems of that cause.
 *
 * @param container null if it is for the host, or for no one container
 * @param place how people are told of the source
 */
public record Cause(@Nullable String container, String place, ProblemSource source) {
    public static final Cause HOST = of(null, "host");
    public static final Cause DOCKER = new Cause(null, "Docker", ProblemSource.of(ProblemSource.Type.DOCKER));
    public static final Cause STORE = new Cause(null, "store", ProblemSource.of(ProblemSource.Type.STORE));
    public static final Cause ETCD = new Cause(null, "etcd", ProblemSource.of(ProblemSource.Type.CLUSTER));

    /** A container or the host as a whole. Use another factory if a setting, a network or a file is the cause. */
    public static Cause of(@Nullable String container, String place) {
        return new Cause(
                container,
                place,
                ProblemSource.of(container == null ? ProblemSource.Type.HOST : ProblemSource.Type.CONTAINER));
    }

    public static Cause ofSetting(@Nullable String container, Key key, Origin origin) {
        return new Cause(container, origin.place(), ProblemSource.setting(key, origin));
    }

    public static Cause ofSetting(@Nullable String container, Stated<?> item) {
        return ofSetting(container, item.setting().key(), item.origin());
    }

    /** The first statement of the key, if it has any. */
    public static Optional<Cause> ofSetting(String container, Key key, Settings settings) {
        return settings.originOf(key).map(origin -> ofSetting(container, key, origin));
    }

    public static Cause ofNetwork(@Nullable String container, Network network) {
        return new Cause(container, network.place(), ProblemSource.network(network.name()));
    }

    public static Cause ofDeclared(Policy.Declared declared) {
        return inPolicy(
                declared.place(), ProblemSource.Type.NETWORK, declared.network().name());
    }

    public static Cause ofTemplate(Template template) {
        return inPolicy(template.place(), ProblemSource.Type.FILE, template.target());
    }

    public static Cause ofFile(String path) {
        return new Cause(null, path, ProblemSource.file(path));
    }

    public static Cause inPolicy(String place, ProblemSource.Type type, @Nullable String name) {
        return new Cause(null, place, ProblemSource.inPolicy(type, name));
    }

    public static Cause unwanted(@Nullable String container) {
        return of(container, "no setting asks for it");
    }

    public Cause forContainer(@Nullable String name) {
        return new Cause(name, place, source);
    }

    public Cause withPeer(String peer) {
        return new Cause(container, place, source.withPeer(peer));
    }

    public Problem error(ProblemCode code, String cause, String cure) {
        return problem(Problem.Severity.ERROR, code, cause, cure);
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

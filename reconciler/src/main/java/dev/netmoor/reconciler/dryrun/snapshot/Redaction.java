package dev.netmoor.reconciler.dryrun.snapshot;

import static java.util.Objects.requireNonNull;

import com.google.common.collect.Maps;
import com.google.common.hash.HashFunction;
import com.google.common.hash.Hashing;
import dev.netmoor.model.cluster.ClusterRecord;
import dev.netmoor.model.cluster.ClusterState;
import dev.netmoor.model.desired.Desired;
import dev.netmoor.model.docker.Container;
import dev.netmoor.model.inventory.Inventory;
import dev.netmoor.model.plan.Observed;
import dev.netmoor.model.resource.Resource;
import dev.netmoor.model.resource.Scope;
import dev.netmoor.model.resource.links.EnvFile;
import dev.netmoor.model.resource.links.Readiness;
import dev.netmoor.model.resource.templates.RenderedFile;
import dev.netmoor.model.settings.Glob;
import dev.netmoor.model.settings.PolicyFile;
import dev.netmoor.policies.parse.setting.Labels;
import dev.netmoor.reconciler.dryrun.HostState;
import java.security.SecureRandom;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.BinaryOperator;
import java.util.stream.Collectors;

/**
 * Removes the secrets from a host state without changing its plan. Each value becomes a keyed hash, so equal values
 * stay equal. The key is discarded, so nobody can test a guess at a value.
 */
final class Redaction {
    private static final int KEY_BYTES = 32;
    private static final int DIGITS = 16;
    private static final Set<String> COMPOSE_LABELS =
            Set.of(Container.PROJECT_LABEL, Container.SERVICE_LABEL, Container.NUMBER_LABEL, Container.ONE_OFF_LABEL);

    private final List<Glob> keptLabels;
    private final HashFunction hash;

    Redaction(List<Glob> keptLabels) {
        byte[] key = new byte[KEY_BYTES];
        new SecureRandom().nextBytes(key);
        this.keptLabels = keptLabels;
        this.hash = Hashing.hmacSha256(key);
    }

    HostState of(HostState hostState) {
        Desired plain = hostState.evaluate();
        Set<String> used = WithheldValues.labelsUsedBy(
                hostState.inventory().policy(), plain.settings().values());
        ClusterState cluster = hostState.inventory().cluster();
        Inventory inventory = hostState
                .inventory()
                .with(withoutTemplateTexts(hostState.inventory().policy(), plain))
                .with(hostState.inventory().docker().withEach(container -> redact(container, used)))
                .with(cluster.with(
                        cluster.current(),
                        Maps.transformValues(
                                cluster.records(),
                                record -> record instanceof ClusterRecord.RemoteContainer remote
                                        ? new ClusterRecord.RemoteContainer(
                                                remote.node(), redact(remote.container(), used), remote.service())
                                        : record)));
        Desired redacted = hostState.syncState().evaluate(inventory);
        return new HostState(
                inventory,
                Maps.toMap(
                        hostState.observed().keySet(),
                        scope -> new Observed(
                                hostState.in(scope).ours().stream()
                                        .map(resource -> redact(resource, scope, plain, redacted))
                                        .toList(),
                                hostState.in(scope).foreign(),
                                hostState.in(scope).unreadable())),
                hostState.syncState());
    }

    /** A template's text may hold passwords, so only the digest of its output is kept. */
    private static PolicyFile withoutTemplateTexts(PolicyFile policy, Desired desired) {
        Map<String, String> digests = desired.in(Scope.HOST, RenderedFile.class).stream()
                .collect(Collectors.toMap(RenderedFile::path, RenderedFile::digest));
        return policy.withTemplates(policy.templates().stream()
                .map(template -> template.withheld(digests.get(template.target())))
                .toList());
    }

    private Container redact(Container container, Set<String> usedLabels) {
        return container
                .withEnvironment(Maps.transformValues(container.environment(), this::hidden))
                .withLabels(labels(container.labels(), usedLabels), labels(container.imageLabels(), usedLabels));
    }

    private Map<String, String> labels(Map<String, String> labels, Set<String> used) {
        return withValues(labels, (key, value) -> used.contains(key) || isKept(key) ? value : hidden(value));
    }

    private boolean isKept(String label) {
        return Labels.isOurs(label)
                || COMPOSE_LABELS.contains(label)
                || keptLabels.stream().anyMatch(pattern -> pattern.matches(label));
    }

    /**
     * A container can write anything into its files, so only the text that netmoor itself would write stays readable.
     */
    private Resource redact(Resource found, Scope scope, Desired plain, Desired redacted) {
        if (found instanceof EnvFile file) {
            Map<String, String> plainValues = variables(plain, scope);
            Map<String, String> safe = variables(redacted, scope);
            return new EnvFile(
                    withValues(
                            file.variables(),
                            (name, value) -> value.equals(plainValues.get(name))
                                    ? requireNonNull(safe.get(name))
                                    : hidden(value)),
                    file.intact());
        }
        if (found instanceof Readiness status
                && !status.equals(Readiness.READY)
                && !plain.in(scope, Readiness.class).contains(status)) {
            return new Readiness(hidden(status.line()));
        }
        return found;
    }

    private static Map<String, String> variables(Desired desired, Scope scope) {
        return desired.in(scope, EnvFile.class).stream()
                .findFirst()
                .map(EnvFile::variables)
                .orElse(Map.of());
    }

    private static Map<String, String> withValues(Map<String, String> map, BinaryOperator<String> change) {
        Map<String, String> changed = new HashMap<>(map);
        changed.replaceAll(change);
        return changed;
    }

    private String hidden(String value) {
        return WithheldValues.PREFIX + hash.hashUnencodedChars(value).toString().substring(0, DIGITS);
    }
}

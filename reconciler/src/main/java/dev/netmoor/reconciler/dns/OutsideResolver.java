package dev.netmoor.reconciler.dns;

import com.google.common.cache.Cache;
import com.google.common.cache.CacheBuilder;
import dev.netmoor.actuators.api.ContainerNetwork;
import dev.netmoor.policies.dns.OutsideLookups;
import dev.netmoor.policies.dns.Zone;
import java.time.Duration;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;
import org.xbill.DNS.Rcode;

/**
 * Resolves one container's queries for outside names. It holds an answer back until the firewall has the addresses that a
 * {@code dns:} item allows. Only the event loop may call it.
 */
final class OutsideResolver {
    private static final int MAX_ALIASES = 256;
    private static final Duration ALIAS_LIFETIME = Duration.ofMinutes(10);

    private final String containerId;
    private final ContainerNetwork network;
    private final DnsForwarder fromContainer;
    private final DnsForwarder fromHost;
    private final Supplier<OutsideLookups> lookups;
    private final NameGrantSyncer grants;

    /** Some resolvers follow a CNAME with a query of their own. This maps its target to the allowed name. */
    private final Cache<String, String> aliases = CacheBuilder.newBuilder()
            .concurrencyLevel(1)
            .maximumSize(MAX_ALIASES)
            .expireAfterWrite(ALIAS_LIFETIME)
            .build();

    OutsideResolver(
            String containerId,
            ContainerNetwork network,
            DnsForwarder fromContainer,
            DnsForwarder fromHost,
            Supplier<OutsideLookups> lookups,
            NameGrantSyncer grants) {
        this.containerId = containerId;
        this.network = network;
        this.fromContainer = fromContainer;
        this.fromHost = fromHost;
        this.lookups = lookups;
        this.grants = grants;
    }

    ContainerNetwork network() {
        return network;
    }

    /** Any thread may call this. */
    boolean hasUpstreamInContainer() {
        return !fromContainer.upstream().isEmpty();
    }

    /** The future never fails. */
    CompletableFuture<byte[]> resolve(Query query, Zone zone) {
        OutsideLookups rules = lookups.get();
        String asked = Answer.textOf(query.question().getName());
        String name =
                rules.allowsByName(asked) ? asked : Objects.requireNonNullElse(aliases.getIfPresent(asked), asked);
        OutsideLookups.Source source = rules.sourceFor(name);
        if (source == OutsideLookups.Source.NOWHERE) {
            return CompletableFuture.completedFuture(query.noSuchName(zone));
        }
        return (source == OutsideLookups.Source.HOST ? fromHost : fromContainer)
                .forward(query)
                .thenCompose(reply -> {
                    Answer answer = Answer.in(reply, query.question());
                    answer.addresses()
                            .keySet()
                            .forEach(address -> grants.lookedUpNames().record(containerId, address, name));
                    if (!rules.allowsByName(name)) {
                        return CompletableFuture.completedFuture(reply);
                    }
                    answer.aliases().forEach(alias -> aliases.put(alias, name));
                    // A client would cache an address that it cannot reach, whereas it repeats a query that has failed.
                    return grants.grant(containerId, name, answer.addresses())
                            .handle((done, failure) -> failure == null ? reply : query.failure(Rcode.SERVFAIL));
                });
    }
}

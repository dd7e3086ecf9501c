package dev.netmoor.reconciler.dns;

import com.google.common.cache.Cache;
import com.google.common.cache.CacheBuilder;
import dev.netmoor.model.net.IpAddress;
import java.util.Optional;

/** Remembers the name that each container last looked up for an address. It is bounded, and thread-safe. */
public final class LookedUpNames {
    private static final int MAX_ADDRESSES_PER_CONTAINER = 4096;

    /** A flow can be read after its container has exited, and a connection can outlast its lookup by days. */
    private static final int MAX_CONTAINERS = 1024;

    private final Cache<String, Cache<IpAddress, String>> byContainer = CacheBuilder.newBuilder()
            .concurrencyLevel(1)
            .maximumSize(MAX_CONTAINERS)
            .build();

    public Optional<String> nameOf(String containerId, IpAddress address) {
        return Optional.ofNullable(byContainer.getIfPresent(containerId)).map(names -> names.getIfPresent(address));
    }

    public void record(String containerId, IpAddress address, String name) {
        byContainer
                .asMap()
                .computeIfAbsent(
                        containerId,
                        first -> CacheBuilder.newBuilder()
                                .concurrencyLevel(1)
                                .maximumSize(MAX_ADDRESSES_PER_CONTAINER)
                                .build())
                .put(address, name);
    }
}

package dev.netmoor.it.lab;

import static java.util.Objects.requireNonNull;

import java.util.Map;
import java.util.Queue;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentLinkedQueue;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.extension.AfterEachCallback;
import org.junit.jupiter.api.extension.BeforeEachCallback;
import org.junit.jupiter.api.extension.ExtensionContext;
import org.junit.jupiter.api.extension.ParameterContext;
import org.junit.jupiter.api.extension.ParameterResolver;

/** Provides a host for one run of a scenario, and keeps the host for the next run if it can be cleaned. */
final class HostExtension implements BeforeEachCallback, ParameterResolver, AfterEachCallback {
    private final HostSpec spec;
    private @Nullable Host host;

    HostExtension(HostSpec spec) {
        this.spec = spec;
    }

    @Override
    public void beforeEach(ExtensionContext context) {
        var idle = idleHosts(context).of(spec).poll();
        host = idle != null ? idle : new Host(spec);
        if (idle == null) {
            host.prepare();
        }
    }

    @Override
    public boolean supportsParameter(ParameterContext parameter, ExtensionContext context) {
        var type = parameter.getParameter().getType();
        return type == Host.class || type == Client.class;
    }

    @Override
    public Object resolveParameter(ParameterContext parameter, ExtensionContext context) {
        var lent = requireNonNull(host);
        return parameter.getParameter().getType() == Host.class ? lent : lent.client();
    }

    @Override
    public void afterEach(ExtensionContext context) {
        if (host == null) {
            return;
        }
        var kept = false;
        try {
            if (context.getExecutionException().isPresent()) {
                System.err.printf(
                        "%s failed on %s%n%s", context.getRequiredTestMethod().getName(), spec, host.logs());
            } else if (host.isReusable()) {
                clean(host);
                idleHosts(context).of(spec).add(host);
                kept = true;
            }
        } finally {
            if (!kept) {
                host.destroy();
            }
        }
    }

    private static void clean(Host host) {
        try {
            host.clean();
        } catch (RuntimeException | AssertionError e) {
            throw new AssertionError("The scenario passed, but its host could not be cleaned.\n" + host.logs(), e);
        }
    }

    private static IdleHosts idleHosts(ExtensionContext context) {
        return context.getRoot()
                .getStore(ExtensionContext.Namespace.GLOBAL)
                .getOrComputeIfAbsent(IdleHosts.class, type -> new IdleHosts(), IdleHosts.class);
    }

    /** JUnit closes this after the last test. */
    private static final class IdleHosts implements AutoCloseable {
        private final Map<HostSpec, Queue<Host>> hosts = new ConcurrentHashMap<>();

        Queue<Host> of(HostSpec spec) {
            return hosts.computeIfAbsent(spec, first -> new ConcurrentLinkedQueue<>());
        }

        @Override
        public void close() {
            hosts.values().forEach(idle -> idle.forEach(Host::destroy));
        }
    }
}

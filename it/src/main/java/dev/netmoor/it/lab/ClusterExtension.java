package dev.netmoor.it.lab;

import org.junit.jupiter.api.extension.AfterEachCallback;
import org.junit.jupiter.api.extension.BeforeEachCallback;
import org.junit.jupiter.api.extension.ExtensionContext;
import org.junit.jupiter.api.extension.ParameterContext;
import org.junit.jupiter.api.extension.ParameterResolver;

/** Gives each test a {@link LabCluster} of its own. */
public final class ClusterExtension implements BeforeEachCallback, ParameterResolver, AfterEachCallback {
    private static LabCluster clusterOf(ExtensionContext context) {
        return context.getStore(ExtensionContext.Namespace.create(ClusterExtension.class))
                .getOrComputeIfAbsent(LabCluster.class, type -> new LabCluster(), LabCluster.class);
    }

    @Override
    public void beforeEach(ExtensionContext context) {
        clusterOf(context).start();
    }

    @Override
    public boolean supportsParameter(ParameterContext parameter, ExtensionContext context) {
        return parameter.getParameter().getType() == LabCluster.class;
    }

    @Override
    public Object resolveParameter(ParameterContext parameter, ExtensionContext context) {
        return clusterOf(context);
    }

    @Override
    public void afterEach(ExtensionContext context) {
        var fleet = clusterOf(context);
        try {
            if (context.getExecutionException().isPresent()) {
                System.err.printf(
                        "%s failed%n%s", context.getRequiredTestMethod().getName(), fleet.logs());
            }
        } finally {
            fleet.destroy();
        }
    }
}

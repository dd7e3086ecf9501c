package dev.netmoor.reconciler.cli;

import dev.netmoor.reconciler.api.ContainerView;
import dev.netmoor.reconciler.api.StatusView;
import dev.netmoor.reconciler.cli.render.StatusText;
import dev.netmoor.reconciler.http.ControlClient;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Parameters;

@Command(
        name = "status",
        description = "Show what is converged, pending or failing, and why.",
        footer = {"  netmoor status", "  netmoor status web", "  netmoor status --format json"})
final class StatusCommand extends Subcommand {
    @Parameters(arity = "0..1", paramLabel = "NAME", description = "One container, to show in detail.")
    private @Nullable String name;

    @Mixin
    private final FormatOption format = new FormatOption();

    @Override
    public Integer call() {
        if (name != null) {
            return showContainer(name);
        }
        if (format.isJson()) {
            StatusView status = options.daemon().get("/v1/status", StatusView.class);
            printJson(status);
            return Exit.given(status.problems());
        }
        ControlClient.StatusTable table = options.daemon().statusTable(palette());
        out().print(table.text());
        out().flush();
        return table.failing() ? Exit.NO : Exit.YES;
    }

    private int showContainer(String name) {
        ContainerView container = options.daemon().get(ControlClient.routeOf(name), ContainerView.class);
        if (format.isJson()) {
            printJson(container);
        } else {
            printRendered(StatusText.lines(container, palette()));
        }
        return Exit.given(container.problems());
    }
}

package dev.netmoor.reconciler.cli;

import dev.netmoor.model.inventory.Inventory;
import dev.netmoor.policies.Policies;
import dev.netmoor.reconciler.api.FloatsView;
import dev.netmoor.reconciler.cli.render.FloatsText;
import dev.netmoor.reconciler.daemon.OnePass;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;

@Command(
        name = "floats",
        description = "List the floating IPs that are held or reserved, and the pools.",
        footer = {"  netmoor floats", "  netmoor floats --format json"})
final class FloatsCommand extends Subcommand {
    @Mixin
    private final FormatOption format = new FormatOption();

    @Override
    public Integer call() {
        FloatsView floats =
                options.daemon().isReachable() ? options.daemon().get("/v1/floats", FloatsView.class) : computed();
        if (format.isJson()) {
            printJson(floats);
        } else {
            printRendered(FloatsText.lines(floats, palette()));
        }
        return Exit.YES;
    }

    private FloatsView computed() {
        Inventory inventory = new OnePass(options.config()).capture().inventory();
        return FloatsView.of(inventory, Policies.evaluate(inventory));
    }
}

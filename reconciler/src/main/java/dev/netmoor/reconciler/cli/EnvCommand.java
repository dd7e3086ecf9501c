package dev.netmoor.reconciler.cli;

import dev.netmoor.model.inventory.Inventory;
import dev.netmoor.policies.Policies;
import dev.netmoor.reconciler.api.EnvView;
import dev.netmoor.reconciler.daemon.OnePass;
import dev.netmoor.reconciler.http.ControlClient;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Parameters;

@Command(
        name = "env",
        description = "Print a container's link variables as KEY=value lines.",
        footer = {"  netmoor env web", "  netmoor env web --format json"})
final class EnvCommand extends Subcommand {
    @Parameters(paramLabel = "NAME", description = "The container.")
    private String name = "";

    @Mixin
    private final FormatOption format = new FormatOption();

    @Override
    public Integer call() {
        EnvView env = options.daemon().isReachable()
                ? options.daemon().get(ControlClient.routeOf(name) + "/env", EnvView.class)
                : computed();
        if (format.isJson()) {
            printJson(env);
            return Exit.given(env.problems());
        }
        // A newline in a value would look like another variable, so it is escaped. The JSON output has the exact value.
        env.variables().forEach((variable, value) -> print(variable + "=" + value));
        return reportProblems(env.problems());
    }

    private EnvView computed() {
        Inventory inventory = new OnePass(options.config()).capture().inventory();
        return EnvView.of(inventory.docker(), Policies.evaluate(inventory), name);
    }
}

package dev.netmoor.reconciler.cli;

import dev.netmoor.model.text.BadInputException;
import dev.netmoor.model.text.Text;
import java.util.Set;
import picocli.AutoComplete;
import picocli.CommandLine.Command;
import picocli.CommandLine.Parameters;

@Command(
        name = "completion",
        description = "Print a script that completes commands and options in bash and zsh.",
        footer = {"  source <(netmoor completion)", "  netmoor completion > /etc/bash_completion.d/netmoor"})
final class CompletionCommand extends Subcommand {
    @Parameters(arity = "0..1", paramLabel = "bash|zsh", description = "The script is the same for both.")
    private String shell = "bash";

    @Override
    public Integer call() {
        if (!Set.of("bash", "zsh").contains(shell)) {
            throw new BadInputException("there is no completion for " + Text.quoted(shell), "name bash or zsh");
        }
        out().print(AutoComplete.bash("netmoor", Netmoor.withEveryCommand()));
        out().flush();
        return Exit.YES;
    }
}

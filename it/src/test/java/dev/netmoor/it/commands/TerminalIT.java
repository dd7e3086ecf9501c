package dev.netmoor.it.commands;

import static org.assertj.core.api.Assertions.assertThat;

import dev.netmoor.it.lab.Host;
import dev.netmoor.it.lab.HostOption;
import dev.netmoor.it.lab.HostWith;
import dev.netmoor.it.lab.Scenario;
import java.nio.file.Path;
import java.util.List;

/** The command line at a real terminal. */
@HostWith(HostOption.NO_DAEMON)
class TerminalIT {
    private static final String DIFF = "netmoor diff --compose "
            + Path.of("src/test/resources/shop/compose.yaml").toAbsolutePath();
    private static final String GREEN = "\u001b[32m";

    @Scenario
    void colourIsForTerminalsAndTabCompletes(Host host) {
        assertThat(atTerminal(host, DIFF)).contains(GREEN + "  + port");
        assertThat(atTerminal(host, "NO_COLOR=1 " + DIFF)).contains("+ port").doesNotContain("\u001b");
        assertThat(atTerminal(host, DIFF + " | cat")).contains("+ port").doesNotContain("\u001b");

        host.sh("netmoor completion > /run/completion");
        for (var shell : List.of("bash --norc -i", "zsh -f -i")) {
            // Each line is completed, and then turned into an echo of itself.
            var typed = host.exec("zsh", "-fc", """
                    zmodload zsh/zpty
                    zpty shell 'TERM=xterm %s'
                    zpty -w shell 'set -o emacs; source /run/completion; echo loaded-$((1+1))'
                    zpty -r shell seen '*loaded-2*'
                    zpty -w shell $'netmoor doc\\t\\001echo $((1+1)): '
                    zpty -w shell $'netmoor diff --fail\\tpro\\t\\001echo $((1+1)): '
                    zpty -w shell 'echo done-$((1+1))'
                    zpty -r shell seen '*done-2*'
                    print -r -- $seen
                    """.formatted(shell));
            assertThat(typed).as(shell).contains("2: netmoor doctor", "2: netmoor diff --fail-on problems");
        }
    }

    private static String atTerminal(Host host, String command) {
        return host.attempt("env", "TERM=xterm", "script", "--quiet", "--command", command, "/dev/null")
                .out();
    }
}

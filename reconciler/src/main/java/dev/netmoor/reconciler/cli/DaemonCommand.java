package dev.netmoor.reconciler.cli;

import dev.netmoor.reconciler.daemon.Daemon;
import dev.netmoor.reconciler.http.TcpEndpoint;
import dev.netmoor.reconciler.http.Token;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

@Command(
        name = "daemon",
        description = "Reconcile continuously. Stopping the daemon leaves all rules in place.",
        footer = {"  netmoor daemon", "  netmoor daemon --policy /srv/policy.yaml --listen off"})
final class DaemonCommand extends Subcommand {
    @Option(
            names = "--token-file",
            paramLabel = "FILE",
            description =
                    "The file with the token that HTTP clients must send. It is required if --listen is not on loopback.")
    private @Nullable Path tokenFile;

    @Option(
            names = "--allow-host",
            paramLabel = "NAME",
            split = ",",
            description = "A host name that HTTP clients may use. Default: only localhost and IP addresses")
    private List<String> allowedHosts = new ArrayList<>();

    @Option(
            names = "--plugin-socket",
            paramLabel = "PATH",
            description =
                    "The socket of netmoor's Docker network driver, or 'off'. Default: /run/docker/plugins/netmoor.sock")
    private Path pluginSocket = Path.of("/run/docker/plugins/netmoor.sock");

    @Option(names = "--log-format", paramLabel = "text|json", description = "Default: text")
    private Logging.Format logFormat = Logging.Format.TEXT;

    @Override
    public Integer call() throws InterruptedException {
        Logging.start(logFormat);
        TcpEndpoint endpoint = options.listen()
                .map(address ->
                        new TcpEndpoint(address, allowedHosts, tokenFile == null ? null : Token.read(tokenFile)))
                .orElse(null);
        Daemon.run(options.config(), endpoint, pluginSocket.toString().equalsIgnoreCase("off") ? null : pluginSocket);
        return Exit.YES;
    }
}

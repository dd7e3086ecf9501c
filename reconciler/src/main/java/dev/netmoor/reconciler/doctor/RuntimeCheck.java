package dev.netmoor.reconciler.doctor;

import com.fasterxml.jackson.databind.node.TextNode;
import com.google.common.base.Splitter;
import dev.netmoor.model.problem.ErrorDetail;
import dev.netmoor.reconciler.source.docker.DockerInfo;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import java.util.stream.Stream;

/** Checks that dockerd can run netmoor-runtime, and that the runtime would find this daemon. */
final class RuntimeCheck extends Check {
    private static final String PROGRAM = "netmoor-runtime";

    /**
     * What the runtime would find when containerd runs it.
     *
     * @param environment containerd's environment, which the runtime inherits
     * @param canRun tells whether a path, or a name on containerd's PATH, is a program
     */
    record Surroundings(Map<String, String> environment, Predicate<String> canRun) {
        static Surroundings ofContainerd() {
            Path process = DockerdOptions.processesNamed("containerd").stream()
                    .filter(found -> Files.isReadable(found.resolve("environ")))
                    .findFirst()
                    .orElseThrow(() -> new Probed.Unknown(new ErrorDetail(
                            "cannot identify containerd's process, which runs " + PROGRAM,
                            "run netmoor doctor as root, in the host's PID namespace")));
            Map<String, String> environment = new HashMap<>();
            Splitter.on('\0')
                    .splitToStream(
                            DockerdOptions.textOf(process.resolve("environ")).orElse(""))
                    .map(variable -> variable.split("=", 2))
                    .filter(parts -> parts.length == 2)
                    .forEach(parts -> environment.put(parts[0], parts[1]));
            // An absolute symlink would be resolved in doctor's own root, so a link counts without being followed.
            return new Surroundings(
                    environment,
                    program -> (program.contains("/")
                                    ? Stream.of(program)
                                    : Splitter.on(':')
                                            .splitToStream(environment.getOrDefault("PATH", ""))
                                            .map(folder -> folder + "/" + program))
                            .map(path -> Path.of(process + "/root/" + path))
                            .anyMatch(path -> Files.isExecutable(path) || Files.isSymbolicLink(path)));
        }
    }

    /** One option of the runtime, with the value that this daemon needs. */
    private record Option(String name, String variable, Path usual, Path needed) {
        String argument() {
            return "--netmoor-" + name + "=" + needed;
        }

        Path valueFor(DockerInfo.OciRuntime runtime, Surroundings surroundings) {
            return Path.of(DockerdOptions.flagsIn(runtime.arguments())
                            .getOrDefault(
                                    "netmoor-" + name,
                                    surroundings.environment().getOrDefault(variable, usual.toString())))
                    .normalize();
        }
    }

    private final List<Option> options;
    private final Probed<Surroundings> surroundings;

    RuntimeCheck(Path socket, Path stateDirectory, Probed<Surroundings> surroundings) {
        super("runtime");
        this.options = List.of(
                new Option(
                        "socket",
                        "NETMOOR_SOCKET",
                        Path.of("/run/netmoor/netmoor.sock"),
                        socket.toAbsolutePath().normalize()),
                new Option(
                        "state-dir",
                        "NETMOOR_STATE_DIR",
                        Path.of("/var/lib/netmoor"),
                        stateDirectory.toAbsolutePath().normalize()));
        this.surroundings = surroundings;
    }

    @Override
    Stream<Finding> faults(Facts facts) {
        List<DockerInfo.OciRuntime> ours = oursIn(facts);
        if (ours.isEmpty()) {
            return Stream.of(
                    notice(
                            "dockerd does not know " + PROGRAM
                                    + ", so a container on Docker's own networks can start before its settings are in force",
                            "add " + entry()
                                    + " to /etc/docker/daemon.json, with \"default-runtime\": \"netmoor\" if all containers are to use it, and run systemctl reload docker"));
        }
        return ours.stream().flatMap(this::faults);
    }

    private Stream<Finding> faults(DockerInfo.OciRuntime runtime) {
        String runc = DockerdOptions.flagsIn(runtime.arguments()).getOrDefault("netmoor-runc", "runc");
        Stream<Finding> missing = Stream.of(runtime.path(), "perl", runc)
                .filter(program -> !surroundings.get().canRun().test(program))
                .map(program -> error(
                        "containerd cannot run " + program + ", so no container with the runtime " + runtime.name()
                                + " starts",
                        "install it, or correct the entry in /etc/docker/daemon.json to " + entry()));
        Stream<Finding> misdirected = options.stream()
                .filter(option -> !option.valueFor(runtime, surroundings.get()).equals(option.needed()))
                .map(option -> error(
                        "the runtime " + runtime.name() + " uses " + option.valueFor(runtime, surroundings.get())
                                + ", but netmoor's --" + option.name() + " is " + option.needed(),
                        "correct the entry in /etc/docker/daemon.json to " + entry()));
        return Stream.concat(missing, misdirected);
    }

    @Override
    String okMessage(Facts facts) {
        return oursIn(facts).stream().anyMatch(DockerInfo.OciRuntime::isDefault)
                ? PROGRAM + " is dockerd's default runtime"
                : PROGRAM + " holds the containers that are created with --runtime "
                        + oursIn(facts).get(0).name();
    }

    private static List<DockerInfo.OciRuntime> oursIn(Facts facts) {
        return facts.docker().get().runtimes().stream()
                .filter(runtime -> runtime.path().endsWith(PROGRAM))
                .toList();
    }

    private String entry() {
        List<String> arguments = options.stream()
                .filter(option -> !option.needed().equals(option.usual()))
                .map(option -> TextNode.valueOf(option.argument()).toString())
                .toList();
        return "\"runtimes\": {\"netmoor\": {\"path\": " + TextNode.valueOf(installedPath())
                + (arguments.isEmpty() ? "" : ", \"runtimeArgs\": " + arguments) + "}}";
    }

    /** The jar is two folders away from bin, in a package and in a checkout alike. */
    private static String installedPath() {
        return Path.of(System.getProperty("java.class.path"))
                .toAbsolutePath()
                .resolveSibling("../../bin/" + PROGRAM)
                .normalize()
                .toString();
    }
}

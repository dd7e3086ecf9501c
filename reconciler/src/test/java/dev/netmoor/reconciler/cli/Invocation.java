package dev.netmoor.reconciler.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.PrintWriter;
import java.io.StringWriter;
import java.util.HashMap;
import java.util.Map;
import java.util.stream.Stream;

/** One run of the command line in this process, without access to a daemon or Docker. */
record Invocation(int status, String out, String err) {
    static Invocation of(Map<String, String> variables, Object... words) {
        var environment = new HashMap<>(Map.of(
                "NETMOOR_SOCKET",
                "/nonexistent/netmoor.sock",
                "NETMOOR_DOCKER_HOST",
                "/nonexistent/docker.sock",
                "NETMOOR_STATE_DIR",
                "/nonexistent"));
        environment.putAll(variables);
        var out = new StringWriter();
        var err = new StringWriter();
        int status = Netmoor.run(
                Stream.of(words).map(Object::toString).toArray(String[]::new),
                environment,
                false,
                new PrintWriter(out),
                new PrintWriter(err));
        return new Invocation(status, out.toString(), err.toString());
    }

    static Invocation netmoor(Object... words) {
        return of(Map.of(), words);
    }

    void isRefusedWith(String... parts) {
        assertThat(err).contains(parts).doesNotContain("Exception");
        assertThat(out).isEmpty();
        assertThat(status).isEqualTo(2);
    }
}

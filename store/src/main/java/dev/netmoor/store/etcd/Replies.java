package dev.netmoor.store.etcd;

import com.google.common.base.Throwables;
import dev.netmoor.model.text.Text;
import java.time.Duration;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.regex.Pattern;

/** Waits for the replies of one endpoint, and explains its failures. */
record Replies(String endpoint) {
    private static final Duration TIMEOUT = Duration.ofSeconds(4);
    private static final Pattern REFUSAL = Pattern.compile("(?i)permission.denied|auth|user name|password");
    private static final Pattern TLS_FAILURE = Pattern.compile("(?i)certific|ssl|tls|subject alternative");

    <T> T await(CompletableFuture<T> reply) {
        try {
            return reply.get(TIMEOUT.toMillis(), TimeUnit.MILLISECONDS);
        } catch (ExecutionException | TimeoutException failure) {
            throw explained(failure);
        } catch (InterruptedException stopping) {
            Thread.currentThread().interrupt();
            throw explained(stopping);
        }
    }

    EtcdException explained(Throwable failure) {
        Throwable root = Throwables.getRootCause(failure);
        String detail = root instanceof TimeoutException
                ? "no answer in " + TIMEOUT.toSeconds() + " s"
                : Text.printable(
                        Objects.toString(root.getMessage(), root.getClass().getSimpleName()));
        return new EtcdException("cannot use etcd at " + endpoint + " (" + detail + ")", cureFor(detail), failure);
    }

    private static String cureFor(String detail) {
        if (TLS_FAILURE.matcher(detail).find()) {
            return "check the certificates of this host and of etcd, and this host's clock";
        }
        if (REFUSAL.matcher(detail).find()) {
            return "check the credentials under cluster; if this node was removed, run netmoor cluster leave --force, and join again";
        }
        return detail.contains("no leader")
                ? "check that most members of etcd are running and reach each other"
                : "check that etcd is running, and that this host can reach it";
    }
}

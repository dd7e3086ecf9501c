package dev.netmoor.store.etcd;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import com.google.common.base.CharMatcher;
import dev.netmoor.model.settings.ClusterConfig;
import io.etcd.jetcd.ByteSequence;
import io.etcd.jetcd.Client;
import io.etcd.jetcd.ClientBuilder;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Optional;
import java.util.logging.Level;
import java.util.logging.Logger;
import javax.net.ssl.SSLException;

/** Creates etcd clients. It reads the files each time, so the next connection uses a renewed certificate. */
final class Clients {
    private static final int LARGEST_REPLY = 256 << 20;

    /**
     * gRPC would log a stack trace for each failure that netmoor reports anyway. This field keeps the logger, and with
     * it the log level, from being garbage-collected.
     */
    private static final Logger GRPC_LOG = Logger.getLogger("io.grpc");

    private Clients() {}

    /** The client uses this one endpoint. A member without a leader refuses its requests at once. */
    static Client of(ClusterConfig.Etcd settings, String endpoint) {
        GRPC_LOG.setLevel(Level.OFF);
        // jetcd's own resolver cannot read an IPv6 address.
        ClientBuilder builder = Client.builder()
                .target("dns:///"
                        + endpoint.substring(endpoint.indexOf("//") + 2)
                                .replace("[", "%5B")
                                .replace("]", "%5D"))
                .maxInboundMessageSize(LARGEST_REPLY)
                .waitForReady(false)
                .retryMaxAttempts(0)
                .header("hasleader", "true");
        if (settings.user() != null) {
            builder.user(ByteSequence.from(settings.user(), UTF_8))
                    .password(ByteSequence.from(password(requireNonNull(settings.passwordFile())), UTF_8));
        }
        if (endpoint.startsWith("https:")) {
            secure(builder, settings);
        }
        return builder.build();
    }

    private static void secure(ClientBuilder builder, ClusterConfig.Etcd settings) {
        try {
            builder.sslContext(tls -> {
                Optional.ofNullable(settings.ca()).ifPresent(ca -> tls.trustManager(new File(ca)));
                Optional.ofNullable(settings.certificate())
                        .ifPresent(certificate ->
                                tls.keyManager(new File(certificate), new File(requireNonNull(settings.key()))));
            });
        } catch (SSLException | IllegalArgumentException unusable) {
            throw new EtcdException(
                    "cannot set up TLS (" + unusable.getMessage() + ")",
                    "check the TLS files under cluster; the key must be PKCS #8, as openssl pkey writes it",
                    unusable);
        }
    }

    private static String password(String file) {
        try {
            return CharMatcher.anyOf("\uFEFF\r\n").trimFrom(Files.readString(Path.of(file)));
        } catch (IOException unreadable) {
            throw new EtcdException("cannot read " + file, "put etcd's password there, in UTF-8", unreadable);
        }
    }
}

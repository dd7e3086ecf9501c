package dev.netmoor.reconciler.cluster;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.common.base.Throwables;
import dev.netmoor.model.net.IpAddress;
import dev.netmoor.reconciler.api.ErrorView;
import dev.netmoor.reconciler.api.Json;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.net.HttpURLConnection;
import java.net.Proxy;
import java.net.URI;
import java.security.cert.CertificateException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import javax.net.ssl.HttpsURLConnection;
import javax.net.ssl.SSLSocketFactory;
import org.jspecify.annotations.Nullable;

/** Sends a request to the first server that can serve it. */
record MembershipClient(List<IpAddress> servers, SSLSocketFactory tls) {
    private static final Duration CONNECT_TIMEOUT = Duration.ofSeconds(4);
    private static final Duration REPLY_TIMEOUT = Duration.ofSeconds(10);
    private static final int LONGEST_REPLY = 64 << 10;

    static MembershipClient of(JoinToken token) {
        return new MembershipClient(token.servers(), Tls.toServersOf(token.authority(), null));
    }

    static MembershipClient of(Enrollment enrollment, ClusterFiles files) {
        return new MembershipClient(
                enrollment.serversInOrder(),
                Tls.toServersOf(
                        Authority.fingerprintOf(files.certificate(ClusterFiles.AUTHORITY)),
                        Tls.presenting(
                                files.keys(ClusterFiles.KEY).getPrivate(),
                                files.certificate(ClusterFiles.CERTIFICATE))));
    }

    /** Throws {@link MembershipApi.RefusalException} if a server refuses, or if none can serve the request. */
    <T> T call(String route, Object request, Class<T> reply) {
        List<String> causes = new ArrayList<>();
        String cure = "check that netmoor runs on a server, and that this host reaches its TCP port "
                + ServerPorts.MEMBERSHIP;
        for (IpAddress server : servers) {
            try {
                return call(server, route, request, reply);
            } catch (MembershipApi.RefusalException refusal) {
                if (refusal.status() != MembershipApi.UNAVAILABLE) {
                    throw refusal;
                }
                causes.add(server + ": " + refusal.explanation().reason());
                cure = refusal.explanation().cure();
            } catch (IOException failure) {
                Throwable root = Throwables.getRootCause(failure);
                causes.add(server + ": " + root.getMessage());
                if (root instanceof CertificateException) {
                    cure = "print a new token with netmoor cluster token on a server, and check this host's clock";
                }
            }
        }
        throw new MembershipApi.RefusalException(
                MembershipApi.UNAVAILABLE, "no server can do that now (" + String.join("; ", causes) + ")", cure);
    }

    private <T> T call(IpAddress server, String route, Object request, Class<T> reply) throws IOException {
        HttpsURLConnection connection =
                (HttpsURLConnection) URI.create(ServerPorts.url(server, ServerPorts.MEMBERSHIP) + route)
                        .toURL()
                        .openConnection(Proxy.NO_PROXY);
        try {
            connection.setSSLSocketFactory(tls);
            connection.setInstanceFollowRedirects(false);
            connection.setConnectTimeout((int) CONNECT_TIMEOUT.toMillis());
            connection.setReadTimeout((int) REPLY_TIMEOUT.toMillis());
            connection.setRequestProperty("Content-Type", "application/json");
            connection.setDoOutput(true);
            try (OutputStream body = connection.getOutputStream()) {
                body.write(Json.line(request).getBytes(UTF_8));
            }
            int status = connection.getResponseCode();
            if (status == HttpURLConnection.HTTP_OK) {
                return read(connection.getInputStream(), reply);
            }
            ErrorView error = read(connection.getErrorStream(), ErrorView.class);
            throw new MembershipApi.RefusalException(status, error.cause(), error.cure());
        } finally {
            connection.disconnect();
        }
    }

    private static <T> T read(@Nullable InputStream body, Class<T> type) throws IOException {
        return Documents.read(body == null ? "" : new String(body.readNBytes(LONGEST_REPLY), UTF_8), type)
                .orElseThrow(() -> new IOException("its reply cannot be read"));
    }
}

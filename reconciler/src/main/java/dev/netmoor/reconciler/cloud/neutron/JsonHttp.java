package dev.netmoor.reconciler.cloud.neutron;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.MissingNode;
import com.google.common.base.Ascii;
import com.google.common.base.Throwables;
import dev.netmoor.model.problem.ProblemCode;
import dev.netmoor.model.text.Text;
import dev.netmoor.reconciler.cloud.CloudException;
import java.io.IOException;
import java.io.InputStream;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.KeyStore;
import java.security.cert.Certificate;
import java.security.cert.CertificateException;
import java.security.cert.CertificateFactory;
import java.time.Duration;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import javax.net.ssl.SSLContext;
import javax.net.ssl.TrustManagerFactory;
import org.jspecify.annotations.Nullable;

/** Exchanges JSON with the services of one cloud. It follows no redirect, because that would pass the token on. */
final class JsonHttp {
    private static final Duration PATIENCE = Duration.ofSeconds(10);
    private static final int LONGEST_REPLY = 32 << 20;
    private static final ObjectMapper JSON = new ObjectMapper();

    /** The token is the header by which Keystone returns one, or empty. */
    record Reply(int status, JsonNode body, String token) {
        boolean isSuccess() {
            return status / 100 == 2;
        }
    }

    private final HttpClient client;

    JsonHttp(CloudsFile cloud) {
        if (cloud.text("verify")
                .filter(verify -> Set.of("false", "no", "off").contains(Ascii.toLowerCase(verify)))
                .isPresent()) {
            throw CloudsFile.refusal(
                    "netmoor does not send credentials to a server that it cannot verify",
                    "replace verify in clouds.yaml with cacert");
        }
        HttpClient.Builder builder =
                HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).connectTimeout(PATIENCE.dividedBy(2));
        cloud.text("cacert").map(JsonHttp::trusting).ifPresent(builder::sslContext);
        client = builder.build();
    }

    private static SSLContext trusting(String file) {
        try (InputStream pem = Files.newInputStream(Path.of(file))) {
            KeyStore authorities = KeyStore.getInstance(KeyStore.getDefaultType());
            authorities.load(null, null);
            for (Certificate certificate :
                    CertificateFactory.getInstance("X.509").generateCertificates(pem)) {
                authorities.setCertificateEntry("authority" + authorities.size(), certificate);
            }
            TrustManagerFactory trust = TrustManagerFactory.getInstance(TrustManagerFactory.getDefaultAlgorithm());
            trust.init(authorities);
            SSLContext context = SSLContext.getInstance("TLS");
            context.init(null, trust.getTrustManagers(), null);
            return context;
        } catch (IOException | GeneralSecurityException failure) {
            throw CloudsFile.refusal(
                    "cannot read certificates from " + Text.quoted(file), "correct cacert in clouds.yaml");
        }
    }

    /** Throws {@link CloudException} if the service does not answer, or says that it is unwell. */
    Reply send(String service, String method, String url, @Nullable String token, @Nullable Object body) {
        try {
            HttpRequest.Builder request = HttpRequest.newBuilder(URI.create(url))
                    .timeout(PATIENCE)
                    .header("Content-Type", "application/json")
                    .header("Accept", "application/json")
                    .method(
                            method,
                            body == null
                                    ? HttpRequest.BodyPublishers.noBody()
                                    : HttpRequest.BodyPublishers.ofByteArray(JSON.writeValueAsBytes(body)));
            Optional.ofNullable(token).ifPresent(present -> request.header("X-Auth-Token", present));
            HttpResponse<byte[]> response = client.sendAsync(request.build(), HttpResponse.BodyHandlers.ofByteArray())
                    .get(PATIENCE.toSeconds(), TimeUnit.SECONDS);
            if (response.statusCode() >= 500
                    || response.statusCode() == 429
                    || response.body().length > LONGEST_REPLY) {
                throw outage(service + " answers with the status " + response.statusCode());
            }
            return new Reply(
                    response.statusCode(),
                    parse(response.body()),
                    response.headers().firstValue("X-Subject-Token").orElse(""));
        } catch (IllegalArgumentException malformed) {
            throw CloudsFile.refusal(
                    "the URL of " + service + " is malformed",
                    "correct auth_url in clouds.yaml, or Keystone's catalog");
        } catch (IOException | ExecutionException | TimeoutException failure) {
            if (Throwables.getCausalChain(failure).stream().anyMatch(CertificateException.class::isInstance)) {
                throw CloudsFile.refusal(
                        "the certificate of " + service
                                + " is not from a trusted authority, not for its URL, or not valid now",
                        "name the authority's file as cacert in clouds.yaml, or correct the URL");
            }
            throw outage(service + " does not answer ("
                    + Objects.requireNonNullElse(failure.getCause(), failure)
                            .getClass()
                            .getSimpleName() + ")");
        } catch (InterruptedException stopping) {
            Thread.currentThread().interrupt();
            throw outage("the daemon is stopping");
        }
    }

    private static JsonNode parse(byte[] body) {
        try {
            return JSON.readTree(body);
        } catch (IOException notJson) {
            return MissingNode.getInstance();
        }
    }

    static CloudException outage(String cause) {
        return new CloudException(
                ProblemCode.CLOUD_UNAVAILABLE,
                cause,
                "let this host reach the cloud's API; running containers keep their ports");
    }
}

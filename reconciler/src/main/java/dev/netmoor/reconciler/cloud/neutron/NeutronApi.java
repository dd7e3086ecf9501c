package dev.netmoor.reconciler.cloud.neutron;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import dev.netmoor.model.text.Text;
import java.net.URI;
import java.net.URLEncoder;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Neutron's REST API. It logs in again when Neutron no longer takes the token. */
final class NeutronApi {
    private static final int UNAUTHORIZED = 401;
    private static final int FORBIDDEN = 403;
    private static final int NOT_FOUND = 404;
    private static final int PAGE = 500;

    private final Supplier<CloudsFile> credentials;
    private final JsonHttp http;
    private Keystone.Session session;

    NeutronApi(Supplier<CloudsFile> credentials) {
        CloudsFile cloud = credentials.get();
        this.credentials = credentials;
        this.http = new JsonHttp(cloud);
        this.session = Keystone.logIn(cloud, http);
    }

    String project() {
        return session.project();
    }

    /** Returns all objects of a collection that have these values. It takes only the query of a link, so the token stays with this endpoint. */
    List<JsonNode> list(String collection, Map<String, String> filter) {
        String field = collection.replace('-', '_');
        List<JsonNode> all = new ArrayList<>();
        Optional<String> query = Optional.of(filter.entrySet().stream()
                .map(entry -> "&" + entry.getKey() + "=" + URLEncoder.encode(entry.getValue(), UTF_8))
                .collect(Collectors.joining("", "limit=" + PAGE, "")));
        while (query.isPresent()) {
            JsonNode page = call("GET", "/" + collection + "?" + query.get(), null, "list its " + collection);
            if (!page.path(field).isArray()) {
                throw JsonHttp.outage("Neutron's list of " + collection + " cannot be read");
            }
            page.path(field).forEach(all::add);
            query = page.path(field + "_links")
                    .valueStream()
                    .filter(link -> link.path("rel").asText().equals("next")
                            && !page.path(field).isEmpty())
                    .map(link -> URI.create(link.path("href").asText()).getRawQuery())
                    .findFirst();
        }
        return all;
    }

    /** The purpose completes the sentence "Neutron refuses to". What is to be deleted may be gone already. */
    JsonNode call(String method, String path, @Nullable Object body, String purpose) {
        JsonHttp.Reply reply = http.send("Neutron", method, session.endpoint() + path, session.token(), body);
        if (reply.status() == UNAUTHORIZED) {
            session = Keystone.logIn(credentials.get(), http);
            reply = http.send("Neutron", method, session.endpoint() + path, session.token(), body);
        }
        if (reply.isSuccess() || (method.equals("DELETE") && reply.status() == NOT_FOUND)) {
            return reply.body();
        }
        throw CloudsFile.refusal(
                "Neutron refuses to " + purpose + " ("
                        + Text.printable(
                                reply.body().at("/NeutronError/message").asText("status " + reply.status())) + ")",
                reply.status() == FORBIDDEN
                        ? "give the cloud's user a role that may set a port's binding:host_id, which is usually admin"
                        : "correct that in Neutron, or in the container's settings");
    }
}

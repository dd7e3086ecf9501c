package dev.netmoor.reconciler.http;

import static java.util.Objects.requireNonNull;

import dev.netmoor.reconciler.loop.Report;
import io.vertx.ext.web.Router;
import io.vertx.ext.web.RoutingContext;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.net.URL;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Pattern;
import reactor.core.publisher.Mono;

/** The routes that reveal nothing about containers and so need no token: health probes and static files. */
record PublicRoutes(Backend backend) {
    private static final Pattern ASSET = Pattern.compile("[a-z-]+\\.(js|css|svg)");
    private static final Map<String, String> TYPES = Map.of(
            "html",
            "text/html",
            "js",
            "text/javascript",
            "css",
            "text/css",
            "svg",
            "image/svg+xml",
            "yaml",
            "application/yaml");

    void addTo(Router router) {
        Routes.read(
                router,
                "/healthz",
                request ->
                        probeResult(request, backend.isStuck() ? Optional.of("the loop is stuck") : Optional.empty()));
        Routes.read(
                router,
                "/readyz",
                request -> probeResult(
                        request,
                        backend.report().map(Report::whyNotReady).orElse(Optional.of(Report.BEFORE_FIRST_PASS))));
        Routes.read(router, "/openapi.yaml", request -> file(request, "openapi.yaml"));
        Routes.read(router, "/", request -> file(request, "page/index.html"));
        Routes.read(router, "/assets/:file", request -> {
            String name = request.pathParam("file");
            if (ASSET.matcher(name).matches()) {
                file(request, "page/assets/" + name);
            } else {
                request.fail(404);
            }
        });
    }

    private static void probeResult(RoutingContext request, Optional<String> fault) {
        Responses.text(request, fault.isEmpty() ? 200 : 503, fault.orElse("ok"));
    }

    private static void file(RoutingContext request, String name) {
        URL file = PublicRoutes.class.getResource(name);
        if (file == null) {
            request.fail(404);
            return;
        }
        String type = requireNonNull(TYPES.get(name.substring(name.lastIndexOf('.') + 1)));
        Responses.later(request, Mono.just(file), found -> ResponseBody.of(type, bytesOf(found)));
    }

    private static byte[] bytesOf(URL file) {
        try (InputStream bytes = file.openStream()) {
            return bytes.readAllBytes();
        } catch (IOException failure) {
            throw new UncheckedIOException(failure);
        }
    }
}

package dev.netmoor.reconciler.http;

import com.google.common.net.HostAndPort;
import dev.netmoor.model.net.IpAddress;
import dev.netmoor.model.text.BadInputException;
import dev.netmoor.model.text.Text;
import io.vertx.core.http.HttpMethod;
import io.vertx.ext.web.RoutingContext;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * The address of the read-only HTTP server, and its access rules.
 *
 * @param names the host names that clients may use, besides localhost and IP addresses
 */
public record TcpEndpoint(
        HostAndPort address, List<String> names, @Nullable Token token) {
    private static final Pattern NAME = Pattern.compile("[a-z0-9_.:-]{1,253}");

    /** Throws {@link BadInputException} if other hosts could connect without a token, or if a name is invalid. */
    public TcpEndpoint {
        if (token == null && !isLoopback(normalized(address.getHost()))) {
            throw new BadInputException(
                    "--listen " + address + " is open to other hosts, which needs a token",
                    "add --token-file FILE, or listen on 127.0.0.1");
        }
        names = names.stream()
                .filter(name -> !name.isBlank())
                .map(TcpEndpoint::allowedName)
                .toList();
    }

    /** Rejects a request that has a write method or an unknown Host header. It runs for every request. */
    void checkHostAndMethod(RoutingContext request) {
        String host = request.request().getHeader("Host");
        HttpMethod method = request.request().method();
        if (host != null && !acceptsHost(host)) {
            Responses.error(
                    request,
                    403,
                    "netmoor does not answer to the name " + Text.quoted(host),
                    "use its address, or start the daemon with --allow-host NAME");
        } else if (!method.equals(HttpMethod.GET) && !method.equals(HttpMethod.HEAD)) {
            request.response().putHeader("Allow", "GET, HEAD");
            Responses.error(request, 405, "this endpoint is read-only", "make changes with the netmoor command");
        } else {
            request.next();
        }
    }

    /** Checks the token. It runs for every request that reveals anything about this host. */
    void authorize(RoutingContext request) {
        if (token == null || token.matches(request.request().getHeader("Authorization"))) {
            request.next();
        } else {
            request.response().putHeader("WWW-Authenticate", "Bearer realm=\"netmoor\"");
            Responses.error(
                    request,
                    401,
                    "the token is missing or wrong",
                    "send \"Authorization: Bearer TOKEN\", with the text of the daemon's --token-file");
        }
    }

    /**
     * Guards against DNS rebinding, in which a web page points its own name at this host. That needs a name, so an
     * endpoint beyond loopback accepts any IP address; behind NAT it does not know its own.
     */
    boolean acceptsHost(String hostHeader) {
        String own = normalized(address.getHost());
        return hostOf(hostHeader)
                .filter(host -> isLoopback(host)
                        || host.equals(own)
                        || names.contains(host)
                        || (!isLoopback(own) && IpAddress.tryParse(host).isPresent()))
                .isPresent();
    }

    private static String allowedName(String text) {
        return hostOf(text)
                .orElseThrow(() -> new BadInputException(
                        "--allow-host " + Text.quoted(text) + " is not a host name",
                        "write one like docker1.example.com"));
    }

    private static Optional<String> hostOf(String authority) {
        try {
            return Optional.of(
                            normalized(HostAndPort.fromString(authority.strip()).getHost()))
                    .filter(NAME.asMatchPredicate());
        } catch (IllegalArgumentException malformed) {
            return Optional.empty();
        }
    }

    private static String normalized(String host) {
        return host.toLowerCase(Locale.ROOT).replaceFirst("\\.$", "");
    }

    private static boolean isLoopback(String host) {
        return host.equals("localhost")
                || IpAddress.tryParse(host).filter(IpAddress::isLoopback).isPresent();
    }
}

package dev.netmoor.it.lab;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.google.common.collect.Streams;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.net.InetSocketAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Base64;
import java.util.List;
import java.util.Map;

/**
 * Headless Chromium on a test machine, where it can reach only the lab. It exits when the host is removed. This class
 * implements the WebDriver protocol itself, because a client library could not open sockets in that machine's
 * namespace.
 */
public final class Browser {
    public static final String ENTER = "\uE007";
    public static final String ESCAPE = "\uE00C";

    private static final int PORT = 9515;
    private static final Ip LOOPBACK = Ip.of("127.0.0.1");
    private static final ObjectMapper MAPPER = new ObjectMapper();
    /** The lab runs as root, where Chromium starts only without its sandbox. */
    private static final List<String> FLAGS = List.of(
            "--headless",
            "--no-sandbox",
            "--disable-gpu",
            "--disable-quic",
            "--no-first-run",
            "--disable-sync",
            "--disable-background-networking",
            "--disable-component-update",
            "--disable-dev-shm-usage",
            "--hide-scrollbars");

    private final NetworkNamespace namespace;
    private final String session;

    public Browser(Machine machine) {
        namespace = machine.namespace();
        var driver = machine.spawn(
                "chromedriver",
                "env",
                "TMPDIR=" + machine.sandbox.directory().resolve("tmp"),
                "chromedriver",
                "--port=" + PORT);
        Eventually.await("chromedriver listens")
                .until(driver::output, output -> output.contains("started successfully"));
        var capabilities =
                Map.of("goog:chromeOptions", Map.of("args", FLAGS), "goog:loggingPrefs", Map.of("browser", "SEVERE"));
        session = "/session/"
                + post("/session", Map.of("capabilities", Map.of("alwaysMatch", capabilities)))
                        .get("sessionId")
                        .asText();
    }

    public void open(String url) {
        post(session + "/url", Map.of("url", url));
    }

    /** Sets the size of the page, and the system's colour scheme: light or dark. */
    public void emulate(int width, int height, String scheme) {
        devTools(
                "Emulation.setDeviceMetricsOverride",
                Map.of("width", width, "height", height, "deviceScaleFactor", 1, "mobile", false));
        devTools(
                "Emulation.setEmulatedMedia",
                Map.of("features", List.of(Map.of("name", "prefers-color-scheme", "value", scheme))));
    }

    public void click(String selector) {
        post(element(selector) + "/click", Map.of());
    }

    /** Clicks a point of the window with the mouse, for something that is drawn on a canvas and has no element. */
    public void clickAt(double x, double y) {
        var actions = List.of(
                Map.of("type", "pointerMove", "x", Math.round(x), "y", Math.round(y)),
                Map.of("type", "pointerDown", "button", 0),
                Map.of("type", "pointerUp", "button", 0));
        post(
                session + "/actions",
                Map.of("actions", List.of(Map.of("type", "pointer", "id", "mouse", "actions", actions))));
    }

    /** Gives the element the focus, and presses these keys. */
    public void type(String selector, String keys) {
        post(element(selector) + "/value", Map.of("text", keys));
    }

    /** The text of each element that matches and is shown. */
    public List<String> texts(String selector) {
        var found = evaluate(
                "[...document.querySelectorAll(arguments[0])].filter(each => each.checkVisibility())"
                        + ".map(each => (each.innerText ?? each.textContent).replace(/\\s+/g, ' ').trim())",
                selector);
        return Streams.stream(found).map(JsonNode::asText).toList();
    }

    /** Waits until one element that matches is shown with all these texts. */
    public void awaitText(String selector, String... parts) {
        Eventually.await(selector + " shows " + List.of(parts))
                .until(
                        () -> texts(selector),
                        shown -> shown.stream()
                                .anyMatch(text -> Arrays.stream(parts).allMatch(text::contains)));
    }

    public JsonNode evaluate(String expression, Object... arguments) {
        return post(session + "/execute/sync", Map.of("script", "return " + expression, "args", arguments));
    }

    /** Returns the JavaScript exceptions and CSP violations since the last call. It omits failed requests. */
    public List<String> errors() {
        return Streams.stream(post(session + "/se/log", Map.of("type", "browser")))
                .filter(entry -> !entry.path("source").asText().equals("network"))
                .map(entry -> entry.path("message").asText())
                .toList();
    }

    /** Saves what is shown as target/screenshots/NAME.png. */
    public void screenshot(String name) {
        var picture = Base64.getDecoder()
                .decode(devTools("Page.captureScreenshot", Map.of()).get("data").asText());
        Io.run(() -> Files.write(
                Files.createDirectories(Path.of("target/screenshots")).resolve(name + ".png"), picture));
    }

    private String element(String selector) {
        return session + "/element/"
                + post(session + "/element", Map.of("using", "css selector", "value", selector))
                        .elements()
                        .next()
                        .asText();
    }

    private JsonNode devTools(String command, Map<String, ?> parameters) {
        return post(session + "/goog/cdp/execute", Map.of("cmd", command, "params", parameters));
    }

    private JsonNode post(String path, Map<String, ?> request) {
        var value =
                Io.get(() -> exchange(path, MAPPER.writeValueAsString(request))).path("value");
        if (value.has("error")) {
            throw new AssertionError("The browser refused " + request + ": "
                    + value.path("message").asText());
        }
        return value;
    }

    /** chromedriver keeps the connection open, so the reply ends where its JSON does. */
    private JsonNode exchange(String path, String body) throws IOException {
        try (var socket = namespace.tcpSocket(LOOPBACK)) {
            socket.connect(new InetSocketAddress(LOOPBACK.inet(), PORT));
            socket.setSoTimeout((int) Eventually.PATIENCE.multipliedBy(3).toMillis());
            var head =
                    "POST " + path + " HTTP/1.1\r\nHost: localhost\r\nContent-Length: " + body.getBytes(UTF_8).length;
            socket.getOutputStream().write((head + "\r\n\r\n" + body).getBytes(UTF_8));
            var reply = new BufferedReader(new InputStreamReader(socket.getInputStream(), UTF_8));
            String header;
            do {
                header = reply.readLine();
            } while (header != null && !header.isEmpty());
            return MAPPER.readTree(reply);
        }
    }
}

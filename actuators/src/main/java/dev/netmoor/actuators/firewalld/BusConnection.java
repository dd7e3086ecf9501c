package dev.netmoor.actuators.firewalld;

import dev.netmoor.actuators.error.ActuatorException;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.ConcurrentHashMap;
import org.freedesktop.dbus.connections.transports.AbstractTransport;
import org.freedesktop.dbus.connections.transports.TransportBuilder;
import org.freedesktop.dbus.exceptions.DBusException;
import org.freedesktop.dbus.messages.Message;
import org.freedesktop.dbus.messages.constants.Flags;
import org.freedesktop.dbus.messages.constants.MessageTypes;

/**
 * A connection to the system bus. It uses dbus-java's transport and not its proxies, which start several thread pools
 * and let the bus activate a stopped service. No call has a time limit; {@link #close} ends those that wait.
 */
final class BusConnection implements AutoCloseable {
    static final String BUS = "org.freedesktop.DBus";
    private static final String BUS_PATH = "/org/freedesktop/DBus";

    /** The bus or a service has answered a call with an error. */
    static final class ErrorReply extends Exception {
        final String name;

        ErrorReply(String name, String text) {
            super(text);
            this.name = name;
        }
    }

    private final String address;
    private final AbstractTransport transport;
    private final Map<Long, CompletableFuture<Message>> calls = new ConcurrentHashMap<>();
    private volatile boolean open = true;

    private BusConnection(String address, AbstractTransport transport) {
        this.address = address;
        this.transport = transport;
    }

    /**
     * Connects, and subscribes to the signals that the match rules select.
     *
     * @param onEvent runs on the connection's thread after each signal, and when the connection ends
     * @throws ActuatorException if the bus cannot be reached
     */
    static BusConnection open(String address, List<String> matchRules, Runnable onEvent) {
        BusConnection connection;
        try {
            // Without a timeout of zero, the library would try again for ten seconds.
            connection = new BusConnection(
                    address,
                    TransportBuilder.create(address)
                            .configure()
                            .withTimeout(0)
                            .back()
                            .build());
        } catch (DBusException | IOException | RuntimeException failure) {
            throw unreachable(address, String.valueOf(failure.getMessage()));
        }
        Thread reader = new Thread(() -> connection.readUntilClosed(onEvent), "netmoor-dbus");
        reader.setDaemon(true);
        reader.start();
        try {
            connection.call(BUS, BUS_PATH, BUS, "Hello");
            for (String rule : matchRules) {
                connection.call(BUS, BUS_PATH, BUS, "AddMatch", rule);
            }
        } catch (ErrorReply refusal) {
            connection.close();
            throw unreachable(address, String.valueOf(refusal.getMessage()));
        }
        return connection;
    }

    private static ActuatorException unreachable(String address, String why) {
        return new ActuatorException(
                "firewalld's rules are loaded, but netmoor cannot reach the system bus at " + address + ": " + why,
                "start D-Bus and then firewalld; if netmoor runs in a container, mount /run/dbus in it");
    }

    /**
     * Calls a method whose arguments are all strings, and returns the values in its reply.
     *
     * @throws ActuatorException if the connection ends first
     */
    List<Object> call(String service, String path, String type, String method, String... arguments) throws ErrorReply {
        try {
            Message request = transport
                    .getMessageFactory()
                    .createMethodCall(
                            service,
                            path,
                            type,
                            method,
                            Flags.NO_AUTO_START,
                            arguments.length == 0 ? null : "s".repeat(arguments.length),
                            (Object[]) arguments);
            Message reply = send(request).join();
            Object[] parameters = reply.getParameters();
            List<Object> values = parameters == null ? List.of() : List.of(parameters);
            if (reply.getType() == MessageTypes.ERROR.getId()) {
                throw new ErrorReply(
                        reply.getName(),
                        values.isEmpty() ? reply.getName() : values.get(0).toString());
            }
            return values;
        } catch (DBusException | IOException | CompletionException failure) {
            close();
            throw unreachable(address, "the connection has ended");
        }
    }

    private synchronized CompletableFuture<Message> send(Message request) throws IOException {
        if (!open) {
            throw new IOException("closed");
        }
        CompletableFuture<Message> reply = new CompletableFuture<>();
        calls.put(request.getSerial(), reply);
        transport.writeMessage(request);
        return reply;
    }

    private void readUntilClosed(Runnable onEvent) {
        try {
            while (open) {
                Message message = transport.readMessage();
                if (message == null) {
                    continue; // Only a part of the message has arrived.
                }
                if (message.getType() == MessageTypes.SIGNAL.getId()) {
                    onEvent.run();
                } else {
                    CompletableFuture<Message> call = calls.remove(message.getReplySerial());
                    if (call != null) {
                        call.complete(message);
                    }
                }
            }
        } catch (DBusException | IOException | RuntimeException ended) {
            // A read that races with close() fails with an unchecked exception.
            close();
            onEvent.run();
        }
    }

    boolean isOpen() {
        return open;
    }

    @Override
    public synchronized void close() {
        open = false;
        calls.values().forEach(call -> call.completeExceptionally(new IOException("closed")));
        try {
            transport.close();
        } catch (IOException ignored) {
            // The socket is released even if closing it reports an error.
        }
    }
}

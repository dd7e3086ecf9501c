package dev.netmoor.reconciler.daemon;

import dev.netmoor.model.text.BadInputException;
import java.lang.invoke.MethodHandleProxies;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.MethodType;

/**
 * Installs signal handlers. It calls sun.misc.Signal by reflection, because javac's warning on direct use cannot be
 * suppressed.
 */
final class Signals {
    private Signals() {}

    /** The name has no "SIG" prefix. */
    static void on(String name, Runnable action) {
        try {
            Class<?> signal = Class.forName("sun.misc.Signal");
            Class<?> handler = Class.forName("sun.misc.SignalHandler");
            var run = MethodHandles.publicLookup()
                    .findVirtual(Runnable.class, "run", MethodType.methodType(void.class))
                    .bindTo(action);
            signal.getMethod("handle", signal, handler)
                    .invoke(
                            null,
                            signal.getConstructor(String.class).newInstance(name),
                            MethodHandleProxies.asInterfaceInstance(
                                    handler, MethodHandles.dropArguments(run, 0, signal)));
        } catch (ReflectiveOperationException failure) {
            throw new BadInputException(
                    "this Java cannot handle SIG" + name, "use one with the module jdk.unsupported, and without -Xrs");
        }
    }
}

package dev.netmoor.reconciler.daemon;

import dev.netmoor.model.text.BadInputException;
import java.lang.invoke.MethodHandleProxies;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.MethodType;

/** Handles signals. The JDK keeps sun.misc.Signal for this, but javac warns of any direct use, beyond suppressing. */
final class Signals {
    private Signals() {}

    /** @param name without "SIG" */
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

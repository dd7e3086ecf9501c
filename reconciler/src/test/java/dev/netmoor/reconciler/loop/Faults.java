package dev.netmoor.reconciler.loop;

import dev.netmoor.model.resource.Scope;
import dev.netmoor.model.resource.Subsystem;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import java.util.function.Predicate;

/** Decides the outcome of each call that the daemon makes to the fake kernel and store. */
final class Faults {
    enum Outcome {
        WORKS,
        FAILS,
        /** The call takes effect, but reports a failure. */
        HALF_WORKS,
        /** The call takes effect, and then the process dies, so that no later call has any. */
        CRASHES
    }

    /** The subsystem is null for a call that concerns no single subsystem. */
    record Call(int number, Verb verb, Scope scope, Subsystem subsystem) {}

    enum Verb {
        READ_HOST_FACTS,
        FIND_PROCESS,
        ENTER,
        READ,
        WRITE,
        END_FLOWS,
        SAVE
    }

    private final List<Call> calls = new ArrayList<>();
    private Function<Call, Outcome> script = call -> Outcome.WORKS;
    private boolean crashed;

    void follow(Function<Call, Outcome> newScript) {
        script = newScript;
    }

    void fail(Predicate<Call> doomed) {
        follow(call -> doomed.test(call) ? Outcome.FAILS : Outcome.WORKS);
    }

    void end() {
        fail(call -> false);
    }

    Outcome of(Verb verb, Scope scope, Subsystem subsystem) {
        if (crashed) {
            return Outcome.FAILS;
        }
        Call call = new Call(calls.size(), verb, scope, subsystem);
        calls.add(call);
        Outcome outcome = script.apply(call);
        crashed = outcome == Outcome.CRASHES;
        return outcome;
    }

    /** Decides the outcome of a call that cannot partly succeed. */
    boolean fails(Verb verb, Scope scope, Subsystem subsystem) {
        Outcome outcome = of(verb, scope, subsystem);
        return outcome == Outcome.FAILS || outcome == Outcome.HALF_WORKS;
    }

    /** Returns whether the process has died since the last call of this method. */
    boolean takeCrash() {
        boolean was = crashed;
        crashed = false;
        return was;
    }

    List<Call> calls() {
        return List.copyOf(calls);
    }

    long count(Verb verb, Scope scope) {
        return calls.stream()
                .filter(call -> call.verb() == verb && call.scope().equals(scope))
                .count();
    }
}

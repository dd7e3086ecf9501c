package dev.netmoor.reconciler.doctor;

import dev.netmoor.actuators.error.ActuatorException;
import dev.netmoor.model.problem.ErrorDetail;
import dev.netmoor.reconciler.source.docker.DockerException;
import java.util.Optional;
import java.util.function.Supplier;

/** A fact about the host, or the reason why it could not be read. */
sealed interface Probed<T> {
    /** Throws {@link Unknown} if there is no value, which marks the calling check as skipped. */
    T get();

    record Value<T>(T value) implements Probed<T> {
        @Override
        public T get() {
            return value;
        }
    }

    record Unavailable<T>(ErrorDetail why) implements Probed<T> {
        @Override
        public T get() {
            throw new Unknown(why);
        }
    }

    final class Unknown extends RuntimeException {
        final transient ErrorDetail why;

        Unknown(ErrorDetail why) {
            super(why.toString(), null, false, false);
            this.why = why;
        }
    }

    static <T> Probed<T> attempt(Supplier<T> reading) {
        try {
            return new Value<>(reading.get());
        } catch (ActuatorException failure) {
            return new Unavailable<>(failure.detail());
        } catch (DockerException failure) {
            return new Unavailable<>(failure.detail());
        } catch (Unknown failure) {
            return new Unavailable<>(failure.why);
        }
    }

    default Optional<T> ifKnown() {
        return this instanceof Value<T> known ? Optional.of(known.value()) : Optional.empty();
    }

    default Optional<ErrorDetail> whyNot() {
        return this instanceof Unavailable<T> lack ? Optional.of(lack.why()) : Optional.empty();
    }
}

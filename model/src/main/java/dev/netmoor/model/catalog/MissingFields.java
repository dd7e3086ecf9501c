package dev.netmoor.model.catalog;

import com.fasterxml.jackson.annotation.JsonProperty;
import dev.netmoor.model.net.IpAddress;
import java.lang.reflect.RecordComponent;
import java.util.Collection;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Finds required fields that are missing from a parsed document. */
public final class MissingFields {
    private MissingFields() {}

    /** Returns the path of the first field that is null although the model does not allow that. */
    public static Optional<String> firstIn(@Nullable Object value, String path) {
        if (value == null) {
            return Optional.of(path);
        }
        if (value instanceof Map<?, ?> map) {
            return firstIn(map.values(), path);
        }
        if (value instanceof Collection<?> items) {
            return items.stream()
                    .flatMap(item -> firstIn(item, path + "[]").stream())
                    .findFirst();
        }
        if (!(value instanceof Record) || value instanceof IpAddress) {
            return Optional.empty();
        }
        return Stream.of(value.getClass().getRecordComponents())
                .flatMap(component -> firstIn(value, component, path).stream())
                .findFirst();
    }

    private static Optional<String> firstIn(Object whole, RecordComponent component, String path) {
        try {
            component.getAccessor().setAccessible(true);
            Object part = component.getAccessor().invoke(whole);
            return part == null && component.getAnnotatedType().isAnnotationPresent(Nullable.class)
                    ? Optional.empty()
                    : firstIn(part, path + "." + wireNameOf(component));
        } catch (ReflectiveOperationException impossible) {
            throw new LinkageError(component.toString(), impossible);
        }
    }

    private static String wireNameOf(RecordComponent component) {
        JsonProperty pinned = component.getAccessor().getAnnotation(JsonProperty.class);
        return pinned == null ? component.getName() : pinned.value();
    }
}

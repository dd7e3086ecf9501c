package dev.netmoor.reconciler.cluster;

import dev.netmoor.model.catalog.MissingFields;
import dev.netmoor.model.text.BadInputException;
import dev.netmoor.reconciler.api.Json;
import java.util.Optional;

/** Reads the JSON documents of this package. */
final class Documents {
    private Documents() {}

    /** Returns nothing if the text is not such a document, or lacks one of its fields. */
    static <T> Optional<T> read(String text, Class<T> type) {
        try {
            return Optional.of(Json.read(text, type))
                    .filter(document -> MissingFields.firstIn(document, "").isEmpty());
        } catch (BadInputException malformed) {
            return Optional.empty();
        }
    }
}

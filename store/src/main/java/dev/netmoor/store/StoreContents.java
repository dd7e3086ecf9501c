package dev.netmoor.store;

import dev.netmoor.model.resource.Originals;
import java.util.Map;

/** An immutable copy of a store's contents. */
public record StoreContents(StoredInputs intent, Map<String, String> all) implements Originals {
    public static final StoreContents EMPTY = new StoreContents(StoredInputs.NONE, Map.of());

    public StoreContents {
        all = Map.copyOf(all);
    }

    @Override
    public void remember(String name, String value) {
        throw new UnsupportedOperationException("a dry run changes nothing");
    }

    @Override
    public void forget(String name) {
        throw new UnsupportedOperationException("a dry run changes nothing");
    }
}

package dev.netmoor.store;

import dev.netmoor.model.resource.Originals;
import java.util.Map;

/** What a store holds, read without holding the store. It cannot be changed. */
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

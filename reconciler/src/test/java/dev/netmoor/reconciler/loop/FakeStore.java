package dev.netmoor.reconciler.loop;

import dev.netmoor.model.resource.Scope;
import dev.netmoor.store.Store;
import dev.netmoor.store.StoreException;
import dev.netmoor.store.StoredInputs;
import java.nio.file.Path;
import java.util.Map;
import java.util.Optional;

final class FakeStore implements Store {
    private final Faults faults;
    private StoredInputs inputs = StoredInputs.NONE;
    private StoredInputs consolidated = StoredInputs.NONE;
    private Path damaged;

    FakeStore(Faults faults) {
        this.faults = faults;
    }

    void damage() {
        inputs = StoredInputs.NONE;
        damaged = Path.of("damaged-1");
    }

    void deleteTheDamagedOne() {
        damaged = null;
    }

    @Override
    public StoredInputs intent() {
        return inputs;
    }

    @Override
    public void save(StoredInputs next) {
        if (faults.fails(Faults.Verb.SAVE, Scope.HOST, null)) {
            throw new StoreException("the disk is full", "free some space", null);
        }
        inputs = next;
    }

    @Override
    public Optional<Path> damagedPredecessor() {
        return Optional.ofNullable(damaged);
    }

    @Override
    public Map<String, String> all() {
        return Map.of();
    }

    @Override
    public void remember(String name, String value) {
        throw new UnsupportedOperationException("only actuators keep originals");
    }

    @Override
    public void forget(String name) {
        throw new UnsupportedOperationException("only actuators keep originals");
    }

    @Override
    public void consolidate() {
        consolidated = inputs;
    }

    StoredInputs consolidated() {
        return consolidated;
    }

    @Override
    public void close() {}
}

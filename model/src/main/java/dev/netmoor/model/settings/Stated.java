package dev.netmoor.model.settings;

/** A setting, and where it was stated. */
public record Stated<S extends Setting>(S setting, Origin origin) {
    public boolean isOfImage() {
        return origin.source() == Origin.Source.IMAGE_LABEL;
    }
}

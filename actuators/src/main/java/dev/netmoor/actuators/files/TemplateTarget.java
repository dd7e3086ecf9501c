package dev.netmoor.actuators.files;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.netmoor.actuators.error.ActuatorException;
import dev.netmoor.actuators.linux.PinnedProcess;
import dev.netmoor.actuators.watch.Watch;
import dev.netmoor.actuators.watch.Watcher;
import dev.netmoor.model.resource.Originals;
import dev.netmoor.model.resource.Resource;
import dev.netmoor.model.resource.templates.RenderedFile;
import java.util.Arrays;
import java.util.Base64;
import java.util.Optional;

/** Manages a file that is rendered from a template. The old content is restored when the template is removed. */
record TemplateTarget(String path, Originals savedContents, Originals pendingSignals) implements ManagedFile {
    /** This value cannot be confused with saved content, because base64 has no spaces. */
    private static final String ABSENT = "no file";

    /** An unreadable file counts as altered. The write then reports the error, and other files are not affected. */
    @Override
    public Optional<Resource> read() {
        String digest;
        try {
            digest = pendingSignals.all().containsKey(path)
                    ? ""
                    : file().read().map(RenderedFile::digestOf).orElse("");
        } catch (ActuatorException unreadable) {
            digest = "";
        }
        return Optional.of(new RenderedFile(path, digest, null));
    }

    /** The pending signal is stored before the write, so that a crash between the two does not lose it. */
    @Override
    public void write(Resource resource) {
        RenderedFile.Delivery delivery = requireNonNull(((RenderedFile) resource).delivery());
        byte[] content = delivery.content().getBytes(UTF_8);
        Optional<byte[]> before = file().read();
        savedContents.remember(
                path, before.map(Base64.getEncoder()::encodeToString).orElse(ABSENT));
        if (before.filter(present -> Arrays.equals(present, content)).isEmpty()) {
            if (!delivery.recipients().isEmpty() || delivery.bird() != null) {
                pendingSignals.remember(path, "");
            }
            before.ifPresentOrElse(present -> file().edit(old -> content), () -> file().create(content));
        }
        if (pendingSignals.all().containsKey(path)) {
            delivery.recipients()
                    .forEach(recipient -> PinnedProcess.of(recipient).ifPresent(process -> {
                        try (process) {
                            process.signal(requireNonNull(delivery.signal()));
                        }
                    }));
            Optional.ofNullable(delivery.bird()).ifPresent(socket -> Bird.configure(socket, path));
            pendingSignals.forget(path);
        }
    }

    @Override
    public void remove() {
        String original = savedContents.all().get(path);
        if (original != null && file().read().isPresent()) {
            if (original.equals(ABSENT)) {
                file().delete();
            } else {
                file().edit(ours -> Base64.getDecoder().decode(original));
            }
        }
        pendingSignals.forget(path);
        savedContents.forget(path);
    }

    @Override
    public Watch watch(Watcher watcher, Runnable callback) {
        return file().watch(watcher, callback);
    }

    private InPlaceFile file() {
        return InPlaceFile.ofUntrustedPath(path);
    }
}

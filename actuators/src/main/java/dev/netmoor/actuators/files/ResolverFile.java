package dev.netmoor.actuators.files;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.netmoor.actuators.error.ActuatorException;
import dev.netmoor.actuators.watch.Watch;
import dev.netmoor.actuators.watch.Watcher;
import dev.netmoor.model.net.Family;
import dev.netmoor.model.net.IpAddress;
import dev.netmoor.model.plan.Observed;
import dev.netmoor.model.resource.Resource;
import dev.netmoor.model.resource.dns.ResolvConf;
import dev.netmoor.model.resource.dns.ResolvConfEdit;
import dev.netmoor.model.resource.dns.ResolverFilter;
import dev.netmoor.model.resource.templates.RenderedFile;
import java.util.List;
import java.util.Optional;

/** Manages a container's resolv.conf through its path on the host. */
public final class ResolverFile implements ManagedFile {
    private final InPlaceFile file;

    /** The file in which Docker records the SHA-256 of the resolv.conf that it first wrote. */
    private final InPlaceFile dockerDigest;

    public ResolverFile(String path) {
        file = InPlaceFile.ofDocker(path);
        dockerDigest = InPlaceFile.ofDocker(path + ".hash");
    }

    /** Returns the file as Docker wrote it, or an empty text if the file is missing. */
    ResolverText original() {
        return new ResolverText(new ResolverText(file.read().orElse(new byte[0])).restored());
    }

    @Override
    public Optional<Resource> read() {
        return file.read().map(ResolverText::new).flatMap(ResolverFile::oursIn);
    }

    private static Optional<Resource> oursIn(ResolverText text) {
        return text.isOurs() ? Optional.of(ResolvConf.NETMOOR) : Optional.empty();
    }

    @Override
    public Observed observe() {
        return file.read()
                .map(content -> {
                    ResolverText text = new ResolverText(content);
                    return new Observed(
                            oursIn(text).stream().toList(),
                            isEdited(content, text) ? List.of(new ResolvConfEdit("/etc/resolv.conf")) : List.of());
                })
                .orElse(Observed.NOTHING);
    }

    /** Docker does not update its digest when it rewrites the file for its embedded server. */
    private boolean isEdited(byte[] content, ResolverText text) {
        if (text.isOurs()) {
            return !text.isIntact();
        }
        List<IpAddress> ipv4 = text.servers().stream()
                .filter(server -> server.family() == Family.IPV4)
                .toList();
        return !ipv4.equals(List.of(ResolverFilter.DOCKER.server()))
                && dockerDigest
                        .read()
                        .filter(noted -> !new String(noted, ISO_8859_1).contains(RenderedFile.digestOf(content)))
                        .isPresent();
    }

    @Override
    public void write(Resource resolver) {
        file.edit(content -> {
            ResolverText text = new ResolverText(content);
            if (text.isOurs()) {
                return content;
            }
            if (isEdited(content, text)) {
                throw new ActuatorException(
                        "the container's resolv.conf has just been edited", "restart the container to undo the edit");
            }
            return text.rewritten();
        });
    }

    @Override
    public void remove() {
        if (read().isPresent()) {
            file.edit(content -> new ResolverText(content).restored());
        }
    }

    @Override
    public Watch watch(Watcher watcher, Runnable callback) {
        return file.watch(watcher, callback);
    }
}

package dev.netmoor.actuators.nftables;

import dev.netmoor.actuators.error.ActuatorException;
import dev.netmoor.actuators.linux.NetworkNamespace;
import dev.netmoor.actuators.netlink.Message;
import dev.netmoor.actuators.netlink.NetlinkSocket;
import dev.netmoor.actuators.watch.Watch;
import dev.netmoor.actuators.watch.Watcher;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The nftables of one namespace. All of netmoor's writes go through one instance, so that it can tell them from those
 * of other programs. Only one thread at a time may call it.
 */
public final class Nftables implements AutoCloseable {
    private static final int NFNLGRP_NFTABLES = 7;
    static final int NFNL_SUBSYS_NFTABLES = 10;

    private final NetworkNamespace namespace;
    private final NftablesReader reader;
    private final CrashingSets crashingSets;
    /** Only the daemon's own namespace keeps a context. Other writes use {@link IsolatedNftCall}. */
    private @Nullable Libnftables library;

    private @Nullable Subscription subscription;

    /** A writer locks the subscription, so that the watcher's thread does not take its notifications for drift. */
    private record Subscription(NetlinkSocket socket, Predicate<Notification> interest, Runnable report) {
        synchronized void drainForeign() {
            drain(message -> true, true);
        }

        void drain(Predicate<Message> isForeign, boolean lossMatters) {
            AtomicBoolean matched = new AtomicBoolean();
            boolean whole = socket.drain(message -> {
                if (!matched.get() && isForeign.test(message) && interest.test(new Notification(message))) {
                    matched.set(true);
                }
            });
            if (matched.get() || (!whole && lossMatters)) {
                report.run();
            }
        }
    }

    private Watch watch = Watch.NONE;

    /** Opens the nftables of the calling thread's namespace. */
    public Nftables() {
        this(NetworkNamespace.OWN);
    }

    public Nftables(NetworkNamespace namespace) {
        this.namespace = namespace;
        this.reader = namespace.inside(NftablesReader::new);
        this.crashingSets = new CrashingSets(reader);
    }

    public NftablesReader reader() {
        return reader;
    }

    /** Reports when another program makes, or may have made, a change of interest. Call it at most once. */
    public void watch(Watcher watcher, Predicate<Notification> interest, Runnable report) {
        Subscription opened =
                new Subscription(namespace.inside(() -> NetlinkSocket.open(NetlinkSocket.NETFILTER)), interest, report);
        subscription = opened;
        opened.socket().subscribe(NFNLGRP_NFTABLES);
        watch = watcher.whenReadable(opened.socket().descriptor(), opened::drainForeign);
        if (namespace.equals(NetworkNamespace.OWN)) {
            keepLibrary();
        }
    }

    /** Creates the context at start-up, while a descriptor below 1024 is still free. */
    private void keepLibrary() {
        try {
            library = new Libnftables();
        } catch (ActuatorException notInstalled) {
            // A host that needs no rules can run without the library. The first write reports that it is missing.
        }
    }

    /**
     * Runs commands in nft syntax as one transaction.
     *
     * @throws ActuatorException if the transaction is refused, in which case nothing has changed
     */
    public void write(String commands) {
        withoutDriftReport(() -> run(commands));
    }

    /** Sends netlink messages as one transaction, without using libnftables. */
    void write(List<Message> messages) {
        withoutDriftReport(() -> {
            reader.socket().requestBatch(NFNL_SUBSYS_NFTABLES, messages);
            crashingSets.noteOwnCommit();
        });
    }

    /**
     * Inserts rules into a chain and deletes the rules with these handles, in one transaction.
     *
     * @param position the handle of the rule to insert before, or 0 for the top of the chain
     */
    public void replaceRules(TableName table, String chain, List<Rule> inserted, long position, List<Long> deleted) {
        write(Stream.concat(
                        inserted.stream().map(rule -> rule.insertInto(table, position)),
                        deleted.stream().map(handle -> Rule.delete(table, chain, handle)))
                .toList());
    }

    /** Makes a dry run of the commands, and returns the error if they would be refused. */
    Optional<RefusalException> check(String commands) {
        crashingSets.check();
        try {
            // The dry run gets a new context, because some library versions cache what an aborted transaction declared.
            namespace.run(() -> IsolatedNftCall.run(fresh -> fresh.dryRun().run(commands)));
            return Optional.empty();
        } catch (RefusalException refusal) {
            return Optional.of(refusal);
        }
    }

    private void withoutDriftReport(Runnable transaction) {
        Subscription current = subscription;
        if (current == null) {
            transaction.run();
            return;
        }
        synchronized (current) {
            current.drainForeign();
            int ours = reader.generation() + 1;
            transaction.run();
            // The kernel has queued this write's notifications by now, and a large write can overflow the socket by
            // itself. If another transaction ran at the same time, the notifications are left to be reported as drift.
            if (reader.generation() == ours) {
                current.drain(message -> !Notification.isFromGeneration(message, ours), false);
            }
        }
    }

    private void run(String commands) {
        crashingSets.check();
        if (library == null) {
            namespace.run(() -> IsolatedNftCall.run(fresh -> fresh.run(commands)));
        } else {
            library.run(commands);
        }
        crashingSets.noteOwnCommit();
    }

    @Override
    public void close() {
        watch.close();
        if (subscription != null) {
            subscription.socket().close();
        }
        if (library != null) {
            library.close();
            library = null;
        }
        reader.close();
    }

    /** Throws {@link ActuatorException} unless the kernel has nftables and its library can be loaded and used here. */
    public void checkUsable() {
        crashingSets.check();
    }
}

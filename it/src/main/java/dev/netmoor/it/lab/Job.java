package dev.netmoor.it.lab;

import java.nio.file.Path;

/** A command that runs in the background on a test host, and ends with it at the latest. */
public final class Job {
    private final HostNamespaces sandbox;
    private final Process process;
    private final long pid;
    private final Path log;

    Job(HostNamespaces sandbox, Process process, long pid, Path log) {
        this.sandbox = sandbox;
        this.process = process;
        this.pid = pid;
        this.log = log;
    }

    /** Returns the PID in the test host's PID namespace, which differs from the PID on the machine. */
    public long pid() {
        return pid;
    }

    public boolean isRunning() {
        return process.isAlive();
    }

    /** Sends a signal, named as in TERM or HUP. */
    public void signal(String name) {
        sandbox.markAltered();
        sandbox.signal(name, pid);
    }

    /** Its exit status, or the number of the signal that ended it. */
    public int awaitExit() {
        Eventually.await(log.getFileName() + ": the process ends").until(() -> !isRunning());
        return process.exitValue();
    }

    /** Its standard output and standard error so far. */
    public String output() {
        return HostNamespaces.read(log);
    }
}

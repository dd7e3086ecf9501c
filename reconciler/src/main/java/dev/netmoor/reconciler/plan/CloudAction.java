package dev.netmoor.reconciler.plan;

/** A change to an object that a cloud's API manages. */
public non-sealed interface CloudAction extends PlannedAction {}

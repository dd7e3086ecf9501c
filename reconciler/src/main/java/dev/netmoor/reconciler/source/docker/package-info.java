/** Tracks dockerd's state. Events only trigger reads; the state comes from inspect and list replies. */
@NullMarked
package dev.netmoor.reconciler.source.docker;

import org.jspecify.annotations.NullMarked;

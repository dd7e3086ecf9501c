/** Reconciles one scope: the host, or the namespaces of one container. */
@NullMarked
package dev.netmoor.reconciler.loop.scope;

import org.jspecify.annotations.NullMarked;

/** The read-only status endpoint on TCP, and the control socket, which is the only API that changes state. */
@NullMarked
package dev.netmoor.reconciler.http;

import org.jspecify.annotations.NullMarked;

/** Renders plans, status and doctor findings as text. */
@NullMarked
package dev.netmoor.reconciler.cli.render;

import org.jspecify.annotations.NullMarked;

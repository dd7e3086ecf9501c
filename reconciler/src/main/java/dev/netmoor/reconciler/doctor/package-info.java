/**
 * Finds host configuration that will break netmoor. The facts are gathered once, and each check is a pure function of
 * them.
 */
@NullMarked
package dev.netmoor.reconciler.doctor;

import org.jspecify.annotations.NullMarked;

/** Reads the packets that netmoor's rules log through NFLOG. Nothing here changes a rule. */
@NullMarked
package dev.netmoor.actuators.flows;

import org.jspecify.annotations.NullMarked;

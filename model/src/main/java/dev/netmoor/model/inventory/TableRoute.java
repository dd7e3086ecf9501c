package dev.netmoor.model.inventory;

import dev.netmoor.model.resource.Route;

/**
 * A route in a table other than the main and the local one.
 *
 * @param throwsBack whether it is of the type "throw", which passes the lookup on to the next rule
 */
public record TableRoute(long table, Route route, boolean throwsBack) {}

/** Keeps the routes of {@code across: aws-vpc} in the route tables of a VPC. */
@NullMarked
package dev.netmoor.reconciler.cloud.aws;

import org.jspecify.annotations.NullMarked;

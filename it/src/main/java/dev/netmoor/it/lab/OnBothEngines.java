package dev.netmoor.it.lab;

import java.lang.annotation.ElementType;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;

/**
 * Runs a scenario, or all those of a class, once on each engine in a long run or when the scenario is named. A normal
 * run uses only the first engine.
 */
@Target({ElementType.METHOD, ElementType.TYPE})
@Retention(RetentionPolicy.RUNTIME)
public @interface OnBothEngines {
    /** Whether a normal run also uses each engine. */
    boolean always() default false;
}

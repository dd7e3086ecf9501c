package dev.netmoor.policies.api;

/**
 * Computes the resources that one feature needs for one container, network or node. A policy writes to its output and
 * cannot read the output of another, so policies can run in any order.
 */
public interface Policy extends Computation<PolicyResult> {
    void evaluate(PolicyOutput output);

    @Override
    default PolicyResult compute() {
        PolicyOutput output = new PolicyOutput();
        evaluate(output);
        return output.result();
    }
}

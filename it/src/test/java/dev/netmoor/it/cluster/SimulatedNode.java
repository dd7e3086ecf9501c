package dev.netmoor.it.cluster;

import java.util.HashMap;
import java.util.Map;

/** A node that exists only as etcd keys in layout v1. It has one block of the network "mesh", and one container. */
record SimulatedNode(String name, String address, String prefix) {
    static SimulatedNode numbered(int number) {
        return new SimulatedNode(
                "node-" + number,
                "198.18.%d.%d".formatted(number / 250, 1 + number % 250),
                "10.%d.%d.".formatted(42 + number / 256, number % 256));
    }

    SimulatedNode at(String otherAddress) {
        return new SimulatedNode(name, otherAddress, prefix);
    }

    Map<String, String> keys() {
        return Map.of(
                "/netmoor/v1/nodes/" + name, """
        {"fact":"node","node":"%s","identity":"%<s","addresses":["%s"],"wireguardKey":""}""".formatted(name, address),
                "/netmoor/v1/blocks/mesh/" + prefix + "0/24", """
        {"fact":"block","network":"mesh","block":"%s0/24","node":"%s"}""".formatted(prefix, name),
                "/netmoor/v1/containers/" + name + "/1", """
        {"fact":"resident","node":"%s","service":"","container":{"id":"1","name":"on-%<s","image":"busybox","sandbox":null,\
        "startedAt":"2026-01-01T00:00:00Z","networkMode":"OWN","networkOwner":null,"labels":{},"imageLabels":{},\
        "environment":{},"exposed":[],"dockerPorts":[],"dockerLinks":{},"health":"healthy","requestedPorts":[],\
        "endpoints":[{"networkId":"mesh","mac":null,"addresses":["%s2"],"aliases":[],"id":"","ifname":null,\
        "stage":"FAR"}]}}""".formatted(name, prefix));
    }

    Map<String, String> livingKeys() {
        var keys = new HashMap<>(keys());
        keys.put("/netmoor/v1/alive/" + name, "{\"fact\":\"presence\",\"node\":\"" + name + "\"}");
        return keys;
    }
}

package dev.netmoor.model.resource;

/** An nftables element about one device of the host, which may or may not be a bridge port. */
public interface DeviceElement extends Resource {
    boolean bridged();
}

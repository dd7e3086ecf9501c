// Every running container with its networks, links and ports, in the form that the pictures and the table need.

const STATES = ['failing', 'pending', 'converged', 'unmanaged'];
const NO_NETWORK = { name: 'no network of its own', driver: '', subnets: [], internal: false };
const EVERY_ADDRESS = ['0.0.0.0', '::'];
const collator = new Intl.Collator('en', { numeric: true });

/** Containers come with the worst state first. The first of a container's networks is where it is drawn. */
export function topologyOf(status) {
  const byName = new Map(status.containers.map((container) => [container.name, {
    ...container,
    networks: container.networks.length > 0 ? container.networks : [NO_NETWORK.name],
    ports: portsOf(container),
  }]));
  for (const network of status.networks) {
    for (const { container: name, addresses } of network.members) {
      if (!byName.has(name)) byName.set(name, { name, state: 'unmanaged', networks: [], addresses: [], links: [], ports: [] });
      const container = byName.get(name);
      if (container.state === 'unmanaged') {
        container.networks.push(network.name);
        container.addresses.push(...addresses);
      }
    }
  }
  const containers = [...byName.values()].sort((one, other) =>
    STATES.indexOf(one.state) - STATES.indexOf(other.state) || collator.compare(one.name, other.name));
  const networks = [...status.networks, NO_NETWORK]
    .filter((network) => containers.some((container) => container.networks.includes(network.name)));
  return { containers, networks };
}

/** Returns these containers and their linked peers in both directions. */
export function withPeers(chosen, topology) {
  const names = new Set(chosen.map((container) => container.name));
  const targets = new Set(chosen.flatMap((container) => container.links.map((link) => link.target)));
  return topology.containers.filter((container) =>
    names.has(container.name) || targets.has(container.name) || container.links.some((link) => names.has(link.target)));
}

/** A port on every address is one entry, whether it has one family or both. */
function portsOf(container) {
  const ports = container.ports.map((port) => {
    const address = port.hostAddress.includes(':') ? `[${port.hostAddress}]` : port.hostAddress;
    const outside = `${EVERY_ADDRESS.includes(port.hostAddress) ? '' : `${address}:`}${port.hostPorts}/${port.protocol}`;
    return { outside, text: `${outside} → ${port.containerPorts}` };
  });
  return [...new Map(ports.map((port) => [port.text, port])).values()];
}

// Puts containers on a grid: a band of rows for each network, and columns so that links lead to the right.

export const COLUMNS = 3;

/** Returns bands of nodes. The missing peer of a pending link also gets a node, marked absent. */
export function layOut(containers, networks) {
  const nodes = new Map(containers.map((container) => [container.name, { container, column: 0, targets: [] }]));
  for (const node of [...nodes.values()]) {
    for (const { target, peer } of node.container.links) {
      const key = target ?? `awaited ${peer}`;
      if (target === null && !nodes.has(key)) nodes.set(key, awaited(peer, node.container.networks[0]));
      if (nodes.has(key) && nodes.get(key) !== node && !node.targets.includes(nodes.get(key))) node.targets.push(nodes.get(key));
    }
  }
  const all = [...nodes.values()];
  const linked = new Set(all.flatMap((node) => (node.targets.length > 0 ? [node, ...node.targets] : [])));
  const entries = all.filter((node) => node.container.ports.length > 0);
  [...entries, ...all].forEach((node) => pushTargetsRight(node, []));

  return networks
    .map((network) => ({ network, nodes: all.filter((node) => node.container.networks[0] === network.name) }))
    .filter((band) => band.nodes.length > 0)
    .sort((one, other) => meanColumn(one) - meanColumn(other))
    .map((band) => ({ ...band, rows: assignRows(band.nodes, linked) }));
}

function awaited(peer, network) {
  const container = { name: peer, state: 'pending', networks: [network], addresses: [], links: [], ports: [] };
  return { container, absent: true, column: 0, targets: [] };
}

/** A link moves no node if it closes a cycle or would reverse an earlier link. */
function pushTargetsRight(node, path) {
  node.visited = true;
  for (const target of node.targets) {
    const circular = path.includes(target) || (target.visited && target.targets.includes(node));
    if (!circular && target.column <= node.column && node.column + 1 < COLUMNS) {
      target.column = node.column + 1;
      pushTargetsRight(target, [...path, node]);
    }
  }
}

const meanColumn = (band) => band.nodes.reduce((sum, node) => sum + node.column, 0) / band.nodes.length;

/** Returns the number of rows. The cells left of a container with ports stay free for the line from the host. */
function assignRows(nodes, linked) {
  const taken = new Set();
  const cell = (row, column) => row * COLUMNS + column;
  const isLoose = (node) => !linked.has(node) && node.container.ports.length === 0;

  for (const node of nodes.filter((each) => !isLoose(each)).sort((one, other) => one.column - other.column)) {
    const first = node.container.ports.length > 0 ? 0 : node.column;
    const cells = (row) => Array.from({ length: node.column - first + 1 }, (_, offset) => cell(row, first + offset));
    const sources = nodes.filter((other) => other.row !== undefined && other.targets.includes(node));
    node.row = sources.length > 0 ? Math.min(...sources.map((source) => source.row)) : 0;
    while (cells(node.row).some((each) => taken.has(each))) node.row++;
    cells(node.row).forEach((each) => taken.add(each));
  }
  // If the band has links, unlinked containers go below them so that no link crosses them.
  let next = nodes.some((node) => linked.has(node)) ? cell(Math.floor(Math.max(...taken) / COLUMNS) + 1, 0) : 0;
  for (const node of nodes.filter(isLoose)) {
    while (taken.has(next)) next++;
    node.row = Math.floor(next / COLUMNS);
    node.column = next++ % COLUMNS;
  }
  return Math.max(...nodes.map((node) => node.row)) + 1;
}

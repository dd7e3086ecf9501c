// Gives each node of one group a cell, which the node keeps when others are added.
import { least, mean } from './numbers.js';

const HEIGHT = 30;
const WIDTHS = { project: 98, host: 98, clients: 150, servers: 164 };
const HEADING = 22;
const MOST_COLUMNS = 3;
const USUAL_ROWS = 6;

export const GROUP_PADDING = 12;

/** In a project, clients are to the left of their servers. */
export class Grid {
  #columns = [];
  #gap;

  constructor(kind, gap) {
    this.kind = kind;
    this.#gap = gap;
  }

  get width() {
    return this.#columns.length * (WIDTHS[this.kind] + this.#gap.across) - this.#gap.across + 2 * GROUP_PADDING;
  }

  get height() {
    const rows = Math.max(...this.#columns.map((column) => column.length));
    return HEADING + rows * (HEIGHT + this.#gap.down) - this.#gap.down + 2 * GROUP_PADDING;
  }

  /** Gives a cell to each node that has none. A node that is no longer present keeps its cell until another needs it. */
  add(nodes, edges, present) {
    const placed = new Set(this.#columns.flat());
    const added = nodes.filter((node) => !placed.has(node.id));
    if (added.length === 0) return;
    const inside = edges.filter(({ source, target }) => source !== target && nodes.includes(source) && nodes.includes(target));
    const depths = depthsOf(nodes, inside);
    const wanted = this.kind === 'project' ? Math.max(...depths.values(), Math.ceil(nodes.length / 3) - 1) + 1 : 1;
    while (this.#columns.length < Math.min(wanted, MOST_COLUMNS)) this.#columns.push([]);

    const last = this.#columns.length - 1;
    const mostRows = Math.max(USUAL_ROWS, Math.ceil(nodes.length / this.#columns.length));
    const clientsOf = (node) => inside.filter((edge) => edge.target === node).map((edge) => edge.source);
    const isClient = (node) => inside.some((edge) => edge.source === node);
    const depthOf = (node) => (isClient(node) || clientsOf(node).length > 0 ? depths.get(node) : Infinity);
    const put = (node) => {
      const preferred = this.#columns[Math.min(depthOf(node), isClient(node) ? Math.max(0, last - 1) : last)];
      const hasRoom = depthOf(node) !== Infinity && preferred.length < mostRows;
      const column = hasRoom ? preferred : least(this.#columns, (each) => each.length);
      const free = column.findIndex((id) => !present.has(id));
      column[free === -1 ? column.length : free] = node.id;
    };
    // Fewer edges cross if servers are in the same order as their clients.
    const meanRowOfClients = (node) => mean(clientsOf(node).map((client) => this.#rowOf(client)));
    for (const [, level] of [...Map.groupBy(added, depthOf)].sort(([one], [other]) => one - other)) {
      level.sort((one, other) => meanRowOfClients(one) - meanRowOfClients(other)).forEach(put);
    }
  }

  /** Reorders the nodes of each column. */
  sortBy(measure) {
    this.#columns.forEach((column) => column.sort((one, other) => measure(one) - measure(other)));
  }

  headingAt(left, top) {
    return { x: left + this.width / 2, y: top + HEADING / 2, width: WIDTHS.project, height: HEADING / 2 };
  }

  boxesAt(left, top) {
    const width = WIDTHS[this.kind];
    return new Map(this.#columns.flatMap((ids, column) => ids.map((id, row) => [id, {
      x: left + GROUP_PADDING + column * (width + this.#gap.across) + width / 2,
      y: top + HEADING + GROUP_PADDING + row * (HEIGHT + this.#gap.down) + HEIGHT / 2,
      width,
      height: HEIGHT,
    }])));
  }

  #rowOf(node) {
    return Math.max(0, ...this.#columns.map((column) => column.indexOf(node.id)));
  }
}

/** Returns the length of the longest chain of clients that leads to each node. An edge that closes a cycle is ignored. */
function depthsOf(nodes, edges) {
  const incoming = Map.groupBy(edges, (edge) => edge.target);
  const depths = new Map();
  const depthOf = (node) => {
    if (!depths.has(node)) {
      depths.set(node, -1);
      depths.set(node, Math.max(-1, ...(incoming.get(node) ?? []).map((edge) => depthOf(edge.source))) + 1);
    }
    return depths.get(node);
  };
  nodes.forEach(depthOf);
  return depths;
}

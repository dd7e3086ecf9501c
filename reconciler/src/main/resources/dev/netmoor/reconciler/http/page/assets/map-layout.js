// Arranges the groups of the map in columns that fit its width.
// A force-directed layout would move every node whenever a flow is added. Here a node keeps its place in its group.
import { Grid } from './map-grid.js';
import { least, mean, sum } from './numbers.js';

const MARGIN = 14;
const KINDS = ['clients', 'host', 'project', 'servers'];
const MOST_NODES_WITH_WIDE_GAPS = 30;
const LEAST_WIDTH_FOR_WIDE_GAPS = 700;

/** A map of this height needs no further columns, which would only put its groups in one line. */
const LOW_ENOUGH = 450;

/** Below this zoom, labels are too small to read. */
export const LEAST_ZOOM = 0.8;

export class MapLayout {
  #width;
  #sparse;
  #gap;
  #grids = new Map();
  #columns = [];

  /** The width is that of the space for the map, in pixels. */
  constructor(width, graph) {
    this.#width = width / LEAST_ZOOM - 2 * MARGIN;
    this.#sparse = graph.nodes.length <= MOST_NODES_WITH_WIDE_GAPS;
    this.#gap = { across: this.#sparse && width >= LEAST_WIDTH_FOR_WIDE_GAPS ? 70 : 44, down: this.#sparse ? 50 : 24 };
  }

  /** Whether the graph now needs narrower gaps than this layout has. */
  isOutgrownBy(graph) {
    return this.#sparse && graph.nodes.length > MOST_NODES_WITH_WIDE_GAPS;
  }

  /** Returns the size of the map, and the centre and size of each heading, and of each node by its id. */
  place(graph) {
    const added = graph.groups.filter((group) => !this.#grids.has(group.id));
    added.forEach((group) => this.#grids.set(group.id, new Grid(group.kind, this.#gap)));
    const present = new Set(graph.nodes.map((node) => node.id));
    graph.groups.forEach((group) => this.#grids.get(group.id).add(group.nodes, graph.edges, present));
    this.#arrange(added.map((group) => this.#grids.get(group.id)));

    // Fewer edges cross if the outside's servers are in the same order as their clients.
    const servers = added.find((group) => group.kind === 'servers');
    if (servers) {
      const { boxes } = this.#places(present);
      this.#grids.get(servers.id).sortBy((id) =>
        mean(graph.edges.filter((edge) => edge.target.id === id).map((edge) => boxes.get(edge.source.id).y)));
    }
    return this.#places(present);
  }

  #places(present) {
    const boxes = new Map();
    const headings = [];
    let left = MARGIN;
    let bottom = 0;
    for (const column of this.#columns) {
      let top = 0;
      for (const grid of column) {
        const centred = left + (widthOf(column) - grid.width) / 2;
        const shown = [...grid.boxesAt(centred, top)].filter(([id]) => present.has(id));
        shown.forEach(([id, box]) => boxes.set(id, box));
        if (shown.length > 0) headings.push(grid.headingAt(centred, top));
        top += grid.height + this.#gap.down;
      }
      left += widthOf(column) + this.#gap.across;
      bottom = Math.max(bottom, top);
    }
    return { boxes, headings, width: left - this.#gap.across + MARGIN, height: bottom };
  }

  /** A new project goes below the shortest column. The map is arranged anew only if it has few columns or does not fit. */
  #arrange(added) {
    const fits = (columns) => sum(columns.map(widthOf)) + (columns.length - 1) * this.#gap.across <= this.#width;
    const ofProjects = this.#columns.filter((column) => column.some((grid) => grid.kind === 'project'));
    if (added.length === 0 || (ofProjects.length > 1 && added.every((grid) => grid.kind === 'project'))) {
      distribute(added, ofProjects);
      if (fits(this.#columns)) return;
    }
    const all = [...this.#grids.values()].sort((one, other) => KINDS.indexOf(one.kind) - KINDS.indexOf(other.kind));
    const shortest = (left) => least(arrangementsOf(all, left).filter(fits), (columns) => Math.max(LOW_ENOUGH, tallestOf(columns)));
    // The map reads best from left to right, so the clients get a column of their own unless that makes it much taller.
    const [beside, above] = [shortest(['clients', 'host']), shortest([]) ?? [all]];
    this.#columns = beside && tallestOf(beside) < Math.max(LOW_ENOUGH, 1.25 * tallestOf(above)) ? beside : above;
  }
}

/** Each arrangement has the groups of these kinds on the left, and the outside's servers on the right. */
function arrangementsOf(grids, leftKinds) {
  const left = grids.filter((grid) => leftKinds.includes(grid.kind));
  const right = grids.filter((grid) => grid.kind === 'servers');
  const middle = grids.filter((grid) => !left.includes(grid) && !right.includes(grid));
  return [1, 2, 3, 4].map((count) =>
    [left, ...distribute(middle, Array.from({ length: count }, () => [])), right].filter((column) => column.length > 0));
}

function distribute(grids, columns) {
  grids.forEach((grid) => least(columns, heightOf).push(grid));
  return columns;
}

const widthOf = (column) => Math.max(...column.map((grid) => grid.width));
const heightOf = (column) => sum(column.map((grid) => grid.height));
const tallestOf = (columns) => Math.max(...columns.map(heightOf));

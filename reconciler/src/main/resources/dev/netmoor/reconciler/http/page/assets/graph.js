// Draws the graph for a few containers: the host's ports on the left, networks as bands, links as arrows.
import { svg } from './dom.js';
import { COLUMNS, layOut } from './layout.js';
import { hrefOf, SIGNS, toneOf } from './parts.js';

export const MOST_DRAWN = 40;

const HOST_WIDTH = 160;
const BAND = { left: HOST_WIDTH + 24, heading: 34, padding: 20, gap: 10 };
const BOX = { width: 186, height: 44, across: 252, down: 54 };
const WIDTH = BAND.left + 2 * BAND.padding + (COLUMNS - 1) * BOX.across + BOX.width + 16;

export function graph(containers, networks) {
  const bands = layOut(containers, networks);
  let top = 0;
  for (const band of bands) {
    Object.assign(band, { top, height: BAND.heading + band.rows * BOX.down + 2 });
    for (const node of band.nodes) {
      node.x = BAND.left + BAND.padding + node.column * BOX.across;
      node.y = top + BAND.heading + node.row * BOX.down + BOX.height / 2;
    }
    top += band.height + BAND.gap;
  }
  const height = top - BAND.gap;
  const nodes = bands.flatMap((band) => band.nodes);
  return svg('svg', { class: 'graph', viewBox: `-1 -1 ${WIDTH + 2} ${height + 2}`, role: 'group', 'aria-label': 'Networks, links and ports' },
    lane(0, 0, HOST_WIDTH, height, 'host', 'published ports'),
    bands.map(({ network, ...band }) => lane(BAND.left, band.top, WIDTH - BAND.left, band.height, network.name,
      [network.driver, ...network.subnets, network.internal && 'internal'].filter(Boolean).join(' · '))),
    nodes.map((node) => node.targets.map((target) => arrow(node, target))),
    nodes.map((node) => node.container.ports.length > 0 && ports(node)),
    nodes.map(box));
}

function lane(x, y, width, height, name, facts) {
  return svg('g', { class: 'lane' },
    svg('rect', { x, y, width, height, rx: 10 }),
    svg('text', { x: x + 14, y: y + 22 }, shortened(name, 36), svg('tspan', { dx: 8 }, shortened(facts, 70))));
}

/** An arrow runs between the boxes, so that it never seems to start or end at a box that it only passes. */
function arrow(from, to) {
  const backward = to.column < from.column;
  const leaving = backward ? -1 : 1;
  const side = to.column > from.column ? -1 : 1;
  // A backward link has its own height, so that two links between one pair do not hide each other.
  const drop = backward ? 12 : 0;
  const edge = (node, direction) => (direction > 0 ? node.x + BOX.width : node.x);
  const bend = (start, end) => `C${start.x + leaving * 34} ${start.y} ${end.x + side * 34} ${end.y} ${end.x} ${end.y}`;

  const tip = { x: edge(to, side), y: to.y + drop };
  let point = { x: edge(from, leaving), y: from.y + drop };
  let path = `M${point.x} ${point.y}`;
  if (Math.abs(to.column - from.column) > 1) {
    const passed = { x: (from.x + to.x) / 2 };
    const gap = from.y + (to.y < from.y ? -1 : 1) * BOX.down / 2;
    path += `${bend(point, { x: edge(passed, side), y: gap })}H${edge(passed, leaving)}`;
    point = { x: edge(passed, leaving), y: gap };
  }
  path += bend(point, { x: tip.x + side * 6, y: tip.y });
  return svg('g', { class: to.absent ? 'link absent' : 'link', 'data-from': from.container.name, 'data-to': to.container.name },
    svg('path', { d: path }), arrowhead(tip.x, tip.y, side));
}

const arrowhead = (x, y, side) => svg('path', { class: 'head', d: `M${x} ${y}l${side * 8} -4v8z` });

function ports({ container, x, y }) {
  const all = container.ports;
  const lines = all.length > 2 ? [all[0].outside, `and ${all.length - 1} more`] : all.map((port) => port.outside);
  const height = 10 + 15 * lines.length;
  return svg('g', { class: 'port' },
    svg('title', {}, all.map((port) => port.text).join(', ')),
    svg('path', { d: `M${HOST_WIDTH - 8} ${y}H${x - 6}` }), arrowhead(x, y, -1),
    svg('rect', { x: 8, y: y - height / 2, width: HOST_WIDTH - 16, height, rx: 7 }),
    lines.map((line, index) => svg('text', { x: HOST_WIDTH / 2, y: y - height / 2 + 16.5 + 15 * index }, shortened(line, 20))));
}

function box({ container, absent, x, y }) {
  const { name, state, addresses, networks } = container;
  const facts = absent ? 'awaited' : [addresses[0], ...networks.slice(1).map((other) => `+${other}`)].join(' ');
  const shape = [
    svg('title', {}, absent ? `${name}: awaited` : `${name}: ${state}, on ${networks.join(', ')}`),
    svg('rect', { x, y: y - BOX.height / 2, width: BOX.width, height: BOX.height, rx: 8 }),
    svg('circle', { cx: x + 19, cy: y, r: 9 }),
    svg('text', { class: 'sign', x: x + 19, y: y + 4 }, SIGNS[toneOf(state)]),
    svg('text', { class: 'name', x: x + 36, y: y - 3 }, shortened(name, 18)),
    svg('text', { class: 'facts', x: x + 36, y: y + 13 }, shortened(facts, 22)),
  ];
  return absent
    ? svg('g', { class: 'box absent wait' }, shape)
    : svg('a', { class: `box ${toneOf(state)}`, href: hrefOf(name), 'data-name': name }, shape);
}

/** Shortens a name in the middle, because the names of replicas differ at the end. */
function shortened(text, most) {
  return text.length <= most ? text : `${text.slice(0, most / 2 - 1)}…${text.slice(-most / 2)}`;
}

/** Makes the links of the container under the pointer, or with the focus, stand out. */
function trace({ target }) {
  const name = target.closest('.box')?.dataset.name;
  for (const link of document.querySelectorAll('.graph .link')) {
    link.classList.toggle('traced', link.dataset.from === name || link.dataset.to === name);
  }
}

document.addEventListener('pointerover', trace);
document.addEventListener('focusin', trace);

// The map's Cytoscape style and labels. A canvas cannot read CSS variables, so this module resolves them.
import { html, printable } from './dom.js';
import { GROUP_PADDING } from './map-grid.js';
import { VERDICTS } from './verdicts.js';

const FONT_SIZE = 12.5;
const ruler = document.createElement('canvas').getContext('2d');

const fontFamily = () => getComputedStyle(document.body).fontFamily.replaceAll('"', '');

function colourOf(variable) {
  const probe = document.body.appendChild(html('span', { hidden: '' }));
  probe.style.color = `var(${variable})`;
  const { color } = getComputedStyle(probe);
  probe.remove();
  return color;
}

export function mapStyle() {
  const [panel, well, line, text, quiet, accent] = ['--panel', '--well', '--line', '--text', '--quiet', '--accent'].map(colourOf);
  const font = { 'font-family': fontFamily(), 'font-size': FONT_SIZE, color: text };
  return Object.entries({
    core: { 'active-bg-opacity': 0 },
    'node, edge': { ...font, 'overlay-opacity': 0 },
    node: { shape: 'round-rectangle', label: 'data(label)', 'border-width': 1 },
    'node[width]': {
      width: 'data(width)', height: 'data(height)', 'background-color': panel, 'border-color': quiet,
      'text-valign': 'center', 'text-wrap': 'wrap', 'line-height': 0.95,
    },
    'node[kind = "outside"], node[kind = "folded"]': { 'corner-radius': 14 },
    'node[kind = "folded"]': { 'border-style': 'double', 'border-width': 4 },
    'node[kind = "host"]': { shape: 'rectangle', 'border-width': 2 },
    ':parent': {
      padding: GROUP_PADDING, 'compound-sizing-wrt-labels': 'exclude', 'background-color': well, 'border-color': line, events: 'no',
      'font-size': 14, 'font-weight': 600, 'text-valign': 'top', 'text-margin-y': -3,
    },
    edge: { 'curve-style': 'bezier', width: 2, 'font-size': 11.5, 'z-index': 2 },
    'edge[weights]': {
      'curve-style': 'unbundled-bezier', 'edge-distances': 'node-position',
      'control-point-weights': 'data(weights)', 'control-point-distances': 'data(distances)',
    },
    'edge:loop': { 'loop-direction': '180deg', 'loop-sweep': '50deg', 'control-point-step-size': 30 },
    ...Object.fromEntries(Object.entries(VERDICTS).map(([verdict, { colour, dashes, head }]) => [`edge[verdict = "${verdict}"]`, {
      'line-color': colourOf(colour), 'target-arrow-color': colourOf(colour), 'target-arrow-shape': head,
      ...(dashes.length > 0 ? { 'line-style': 'dashed', 'line-dash-pattern': dashes } : { width: 1.2, 'z-index': 1 }),
    }])),
    // A bold edge that went under a node would seem to start there.
    'edge[verdict != "allowed"], edge.highlighted': { 'z-compound-depth': 'top' },
    'edge.faint': { 'line-opacity': 0.4 },
    'edge.labelled, edge.highlighted': {
      label: 'data(label)', 'text-background-color': panel, 'text-background-opacity': 0.9, 'text-background-padding': 1,
      'text-events': 'yes',
    },
    'edge.highlighted': { width: 2.6, 'line-opacity': 1, 'z-index': 3 },
    'node.highlighted': { 'border-color': accent, 'border-width': 2 },
    'edge.dimmed': { opacity: 0.16, 'text-opacity': 0 },
    'node.dimmed': { 'text-opacity': 0.55, 'border-opacity': 0.35 },
  }).map(([selector, style]) => ({ selector, style }));
}

/** Fits a name into two lines of this width. It shortens the middle, because names tend to differ at their ends. */
export function labelOf(name, width) {
  ruler.font = `${FONT_SIZE}px ${fontFamily()}`;
  const letters = [...printable(name)];
  const fits = (part) => ruler.measureText(part.join('')).width <= width;
  if (fits(letters)) return letters.join('');
  let head = 1;
  while (fits(letters.slice(0, head + 1))) head++;
  const afterSeparator = letters.slice(0, head).findLastIndex((letter) => '-_.: '.includes(letter)) + 1;
  if (afterSeparator > 0 && fits(letters.slice(afterSeparator))) head = afterSeparator;
  let tail = letters.slice(head);
  while (!fits(tail)) tail = ['…', ...tail.slice(2)];
  return `${letters.slice(0, head).join('')}\n${tail.join('')}`;
}

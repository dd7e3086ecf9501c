// The panel beside the map. It lists the edges, for the keyboard and screen readers too, or shows the chosen one.
import { byId, fill, html } from './dom.js';
import { closeFlows, showFlowsOf } from './flow-list.js';
import { highlight } from './map.js';
import { counted, note } from './parts.js';
import { lineOf } from './verdicts.js';

const MOST_LISTED = 500;
const MOST_PORTS = 4;

const body = byId('edges-body');
let graph = { nodes: [], edges: [] };
let chosenId = null;

export function showEdges(latest) {
  graph = latest;
  show();
}

export const highlightChoice = () => highlight(chosenId);

/** Chooses a node or an edge. If it is chosen already, or the id is null, the panel returns to all edges. */
export function toggleChoice(id) {
  if (id === null && chosenId === null) return;
  chosenId = id === chosenId ? null : id;
  closeFlows();
  show();
  highlightChoice();
  body.scrollTop = 0;
  if (chosenId !== null) byId('edges-title').focus({ preventScroll: true });
}

function show() {
  const edge = graph.edges.find((each) => each.id === chosenId);
  const node = graph.nodes.find((each) => each.id === chosenId);
  byId('all-edges').hidden = !edge && !node;
  if (edge) {
    fill(byId('edges-title'), endsOf(edge));
    showFlowsOf(edge, body);
    return;
  }
  if (!node) chosenId = null;
  closeFlows();
  const edges = graph.edges.filter((each) => !node || each.source === node || each.target === node);
  fill(byId('edges-title'), node ? node.title : 'Edges', ' ', html('small', {}, node ? counted(edges.length, 'edge') : edges.length));
  fill(body,
    !node && edges.length > 0
      && note('An arrow points from a client to a server. Choose an edge to see its flows and why, or a node to see its edges.'),
    html('ul', { 'aria-labelledby': 'edges-title' }, edges.slice(0, MOST_LISTED).map(item)),
    edges.length > MOST_LISTED && note(`The list omits ${counted(edges.length - MOST_LISTED, 'edge')}. Narrow it with a filter.`));
}

const endsOf = ({ from, to }) => [from, ' ', html('span', { role: 'img', 'aria-label': 'to' }, '→'), ' ', to];

/** An item shows no counts, so that traffic does not rebuild the list under a screen reader. */
function item(edge) {
  const more = edge.ports.length - MOST_PORTS;
  return html('li', {}, html('button', { type: 'button', class: 'edge', 'data-key': edge.id },
    lineOf(edge.verdict),
    html('span', {}, endsOf(edge)),
    html('small', {}, `${edge.verdict} · ${edge.ports.slice(0, MOST_PORTS).join(', ')}`, more > 0 && ` and ${more} more`)));
}

function returnToList() {
  const left = chosenId;
  toggleChoice(null);
  ([...body.querySelectorAll('.edge')].find((button) => button.dataset.key === left) ?? byId('edges-title')).focus();
}

const edgeIdAt = (event) => event.target.closest('.edge')?.dataset.key;

body.addEventListener('click', (event) => edgeIdAt(event) && toggleChoice(edgeIdAt(event)));
for (const type of ['pointerover', 'focusin']) body.addEventListener(type, (event) => highlight(edgeIdAt(event) ?? chosenId));
for (const type of ['pointerleave', 'focusout']) body.addEventListener(type, highlightChoice);
byId('all-edges').addEventListener('click', returnToList);
byId('edges').addEventListener('keydown', (event) => {
  if (event.key === 'Escape' && chosenId !== null) returnToList();
});

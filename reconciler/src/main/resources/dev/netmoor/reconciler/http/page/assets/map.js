// Draws the map of flows with Cytoscape, which is loaded when it is first needed.
import { byId } from './dom.js';
import { curvesOf } from './map-curves.js';
import { LEAST_ZOOM, MapLayout } from './map-layout.js';
import { labelOf, mapStyle } from './map-style.js';

const MOST_EDGES = 500;
const MOST_LABELLED = 16;
const MOST_AT_FULL_STRENGTH = 40;
const MOST_ZOOM = 1.25;
const LABEL_MARGIN = 10;

const frame = byId('map-frame');
const container = byId('map');
let cy = null;
let loadAttempts = 0;
let latest = null;
let layout = null;
let layoutKey = null;
let drawnKey = null;
let highlightedId = null;
let hoveredId = null;

export const isDrawable = (graph) => graph.edges.length <= MOST_EDGES;

/** onChoose gets the id of the node or edge that was clicked, or null for the background. */
export async function loadMap(onChoose) {
  if (cy !== null) return;
  // A browser remembers that an import failed, so each attempt needs its own URL.
  const { default: cytoscape } = await import(`./cytoscape.js?attempt=${++loadAttempts}`);
  // The map is as large as its content and scrolls with the page, so it does not capture the wheel or a swipe.
  cy = cytoscape({
    container, style: mapStyle(),
    userZoomingEnabled: false, userPanningEnabled: false, boxSelectionEnabled: false, autoungrabify: true, autounselectify: true,
  });
  cy.on('tap', ({ target }) => onChoose(target === cy ? null : target.id()));
  cy.on('mouseover', 'node, edge', ({ target }) => hover(target));
  cy.on('mouseout', 'node, edge', () => hover(null));
  // Cytoscape remembers where the map is on the page, and would misplace clicks after a line of text appears above it.
  container.addEventListener('pointerenter', () => cy.resize());
  container.addEventListener('pointerleave', () => hover(null));

  const restyle = () => cy.style(mapStyle());
  matchMedia('(prefers-color-scheme: dark)').addEventListener('change', restyle);
  new MutationObserver(restyle).observe(document.documentElement, { attributeFilter: ['data-theme'] });
  new ResizeObserver(() => requestAnimationFrame(draw)).observe(frame);
}

/** The nodes keep their places for as long as the scope and the width of the map stay the same. */
export function drawMap(graph, scope) {
  latest = { graph, scope };
  draw();
}

/** Makes an edge, or a node and its edges, stand out. */
export function highlight(id) {
  highlightedId = id;
  showHighlight();
}

function draw() {
  if (latest === null) return;
  const { graph, scope } = latest;
  container.hidden = cy === null || graph.edges.length === 0 || !isDrawable(graph);
  const available = frame.clientWidth;
  if (container.hidden || available === 0) return;

  // A scroll bar that comes or goes changes the width a little, which must not rearrange the map.
  if (layoutKey?.scope !== scope || Math.abs(layoutKey.available - available) > 30 || layout.isOutgrownBy(graph)) {
    layout = new MapLayout(available, graph);
    layoutKey = { scope, available };
  }
  const key = JSON.stringify([
    layoutKey, available, graph.nodes.map((node) => node.label), graph.edges.map((edge) => [edge.id, titleOf(edge), portsOf(edge)]),
  ]);
  if (key === drawnKey) return;
  drawnKey = key;

  const places = layout.place(graph);
  const zoom = Math.max(LEAST_ZOOM, Math.min(MOST_ZOOM, available / places.width));
  container.style.width = `${Math.floor(places.width * zoom)}px`;
  container.style.height = `${Math.ceil(places.height * zoom)}px`;
  cy.batch(() => {
    cy.elements().remove();
    cy.add(elementsOf(graph, places));
  });
  cy.resize().viewport({ zoom, pan: { x: 0, y: 0 } });
  showHighlight();
}

function elementsOf({ groups, nodes, edges }, places) {
  const curves = curvesOf(edges, places);
  return [
    ...groups.map(({ id, label }) => ({ data: { id, label: labelOf(label, 160).replace('\n', '') } })),
    ...nodes.map(({ id, kind, label, title, group }) => {
      const { x, y, width, height } = places.boxes.get(id);
      return { data: { id, kind, title, parent: group.id, label: labelOf(label, width - LABEL_MARGIN), width, height }, position: { x, y } };
    }),
    ...edges.map((edge) => {
      const { id, source, target, verdict } = edge;
      return {
        data: { id, source: source.id, target: target.id, verdict, title: titleOf(edge), label: portsOf(edge), ...curves.get(id) },
        classes: classesOf(edge, edges.length),
      };
    }),
  ];
}

/** In a crowded map, the long allowed edges recede, and an edge shows its ports only while it is highlighted. */
function classesOf({ source, target, verdict }, edgeCount) {
  if (edgeCount <= MOST_LABELLED) return ['labelled'];
  return edgeCount > MOST_AT_FULL_STRENGTH && verdict === 'allowed' && source.group.id !== target.group.id ? ['faint'] : [];
}

const titleOf = ({ from, to, verdict }) => `${from} → ${to}: ${verdict}`;

const portsOf = ({ ports }) => (ports.length > 2 ? `${ports.length} ports` : ports.join(', ').replaceAll('/tcp', ''));

function hover(element) {
  hoveredId = element?.id() ?? null;
  container.title = element?.data('title') ?? '';
  container.classList.toggle('pointing', element !== null);
  showHighlight();
}

function showHighlight() {
  if (cy === null) return;
  const withNeighbours = (id) => {
    const element = cy.getElementById(id);
    return element.isNode() ? element.closedNeighborhood() : element.union(element.connectedNodes());
  };
  const chosen = withNeighbours(highlightedId);
  const shown = chosen.union(withNeighbours(hoveredId));
  cy.batch(() => cy.elements().not(':parent').forEach((element) => {
    element.toggleClass('highlighted', shown.has(element));
    element.toggleClass('dimmed', chosen.nonempty() && !shown.has(element));
  }));
}

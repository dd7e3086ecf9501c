// Fetches the flows while their view is shown, filters them, and passes them to the map and the list of edges.
import { readFlows, reasonOf } from './daemon.js';
import { byId, fill, html } from './dom.js';
import { highlightChoice, showEdges, toggleChoice } from './edge-list.js';
import { endText, flowGraphOf, portOf } from './flow-graph.js';
import { refreshWhy } from './flow-list.js';
import { drawMap, isDrawable, loadMap } from './map.js';
import { counted, note } from './parts.js';
import { lineOf, VERDICTS } from './verdicts.js';
import { currentView } from './views.js';

const MS_PER_FLOW = 1;

const verdictBoxes = [...byId('verdicts').querySelectorAll('input')];
let report = null;
let lastRead = 0;
let readFailure = null;
let mapFailure = null;
let refreshing = false;

export async function refreshFlows() {
  if (refreshing || document.hidden || currentView() !== 'flows') return;
  refreshing = true;
  try {
    await read();
    if (report?.flows.length > 0) mapFailure = await loadMap(toggleChoice).then(() => null, (failure) => failure);
    show();
    await refreshWhy();
  } finally {
    refreshing = false;
  }
}

async function read() {
  // A long list is megabytes for the daemon to write, so it is read less often.
  if (performance.now() - lastRead < MS_PER_FLOW * (report?.flows.length ?? 0)) return;
  lastRead = performance.now();
  try {
    report = await readFlows();
    readFailure = null;
  } catch (failure) {
    readFailure = failure;
  }
}

function show() {
  const all = report?.flows ?? [];
  showProjects(all);
  const found = all.filter(matcher());
  showVerdicts(found);
  const verdicts = verdictBoxes.filter((box) => box.checked).map((box) => box.value);
  const graph = flowGraphOf(found.filter((flow) => verdicts.includes(flow.verdict)));

  byId('flow-filter').hidden = byId('verdicts').hidden = byId('edges').hidden = all.length === 0;
  fill(byId('flow-notices'), notices(graph));
  drawMap(graph, JSON.stringify([byId('project').value, byId('flow-find').value]));
  showEdges(graph);
  highlightChoice();
}

function matcher() {
  const words = byId('flow-find').value.toLowerCase().split(/\s+/).filter(Boolean);
  const project = byId('project').value;
  const since = Date.now() - 1000 * Number(byId('period').value);
  const textOf = (flow) =>
    [portOf(flow), ...[flow.client, flow.server].flatMap((end) => [endText(end), end.service, end.address])].join(' ').toLowerCase();
  return (flow) => (project === '' || flow.client.project === project || flow.server.project === project)
    && Date.parse(flow.lastSeen) >= since
    && words.every((word) => textOf(flow).includes(word));
}

function showProjects(flows) {
  const chosen = byId('project').value;
  const names = new Set([chosen, ...flows.flatMap((flow) => [flow.client.project, flow.server.project])].filter(Boolean));
  fill(byId('project'),
    html('option', { value: '' }, 'Any project'), [...names].sort().map((name) => html('option', { value: name }, name)));
  byId('project').value = chosen;
}

/** The filter by verdict is also the map's legend. */
function showVerdicts(flows) {
  for (const box of verdictBoxes) {
    const count = flows.filter((flow) => flow.verdict === box.value).length;
    fill(box.nextElementSibling, lineOf(box.value), VERDICTS[box.value].legend, html('small', {}, counted(count, 'flow')));
  }
}

function notices(graph) {
  const unread = readFailure && note(`The flows cannot be read: ${reasonOf(readFailure)}. This page keeps trying.`);
  if (report === null) return unread;
  const unrecorded = report.suppressed + report.lost;
  return [
    unread,
    !report.recording && note(html('b', {}, 'Flows are not being recorded. '),
      'If the policy has ', html('code', {}, 'host.flows: off'), ', remove it. Otherwise, see the problems under Status.'),
    report.recording && report.flows.length === 0 && note(html('b', {}, 'No flow has been seen yet. '),
      'The map appears when a container opens or receives a new connection, or when the firewall drops one.'),
    unrecorded > 0 && note(`Under heavy traffic, ${counted(unrecorded, 'packet')} went unrecorded, `,
      'so counts may be too low and flows may be missing.'),
    report.unseenNetworks.length > 0 && note('Connections between containers are not seen on these networks: ',
      html('b', {}, report.unseenNetworks.join(', ')), '. They are seen once a container there has a firewall or is in audit.'),
    report.flows.length > 0 && graph.edges.length === 0 && note('No flow matches the filters.'),
    !isDrawable(graph) && note(`The map cannot show ${counted(graph.edges.length, 'edge')} legibly. Narrow them with a filter.`),
    mapFailure && note('The library that draws the map could not be loaded. This page keeps trying.'),
  ];
}

byId('flow-filter').addEventListener('input', show);
byId('verdicts').addEventListener('input', show);

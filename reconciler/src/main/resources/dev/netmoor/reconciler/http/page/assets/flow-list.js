// Lists the flows of one edge, and explains one of them at a time with the daemon's `why`.
import { explainFlow, reasonOf } from './daemon.js';
import { byId, fill, html } from './dom.js';
import { endText, portOf } from './flow-graph.js';
import { badge, counted, linkTo, note, timeOf } from './parts.js';

const MOST_LISTED = 100;

/** The edge, the element that shows it, the id of the flow that is open, and the explanation of that flow. */
let shown = null;

export function showFlowsOf(edge, parent) {
  const isNew = shown?.edge.id !== edge.id;
  shown = isNew ? { edge, parent, openId: oldestFirst(edge)[0].id, answer: null } : { ...shown, edge };
  show();
  if (isNew) refreshWhy();
}

export function closeFlows() {
  shown = null;
}

/** Asks again about the open flow, because the answer changes with the settings. */
export async function refreshWhy() {
  const id = shown?.openId;
  if (!id) return;
  const answer = await explainFlow(id).catch((failure) => ({ why: null, whyError: reasonOf(failure) }));
  if (shown?.openId !== id) return;
  shown.answer = answer;
  show();
}

/** In this order, a new flow moves no other. */
const oldestFirst = (edge) => edge.flows.toSorted((one, other) => Date.parse(one.firstSeen) - Date.parse(other.firstSeen));

function show() {
  const { edge, parent } = shown;
  const rest = edge.flows.length - MOST_LISTED;
  fill(parent,
    html('p', { class: 'summary' }, badge(edge.verdict), counted(edge.flows.length, 'flow')),
    edge.verdict === 'audited' && note('The firewall let these flows pass only because it is in audit mode.'),
    html('ul', { 'aria-label': 'Flows' }, oldestFirst(edge).slice(0, MOST_LISTED).map(item)),
    rest > 0 && note(`The list omits ${counted(rest, 'newer flow')}. Search for a name, address or port to find one.`));
}

function item(flow) {
  const open = flow.id === shown.openId;
  return html('li', {},
    html('button', { type: 'button', class: 'flow', 'data-key': flow.id, 'aria-expanded': open },
      html('span', {}, `${endText(flow.client)} → ${endText(flow.server)} `, html('code', {}, portOf(flow))),
      html('small', {}, `${counted(flow.count, flow.verdict === 'dropped' ? 'packet' : 'connection')}, last at ${timeOf(flow.lastSeen)}`)),
    open && html('div', { class: 'why' }, facts(flow), why(shown.answer)));
}

function facts(flow) {
  const end = (each) => [each.type === 'container' && !each.several ? linkTo(each.name) : endText(each),
    !each.several && each.address !== endText(each) && [' ', html('code', {}, each.address)]];
  const rows = { Client: end(flow.client), Server: end(flow.server), 'First seen': timeOf(flow.firstSeen), 'Decided by': flow.decidedBy };
  return html('dl', {}, Object.entries(rows).map(([name, value]) => value && [html('dt', {}, name), html('dd', {}, value)]));
}

/** The verdict of a flow is from when it was seen, but `why` describes the settings that are in force now. */
function why(answer) {
  if (answer === null) return note('Asking the daemon why…');
  if (!answer.why) return note(`The daemon cannot say why: ${answer.whyError}`);
  const { allowed, path, notInForce, reasons } = answer.why;
  const line = (tone, word, { container, place, text }) =>
    html('li', {}, html('b', { class: tone }, word), ' ', html('code', {}, container ? `${container}: ${place}` : place), html('p', {}, text));
  return [
    html('h3', {}, 'Why a new connection is ', html('span', { class: allowed ? 'good' : 'bad' }, allowed ? 'allowed' : 'blocked'), ' now'),
    html('code', {}, path),
    html('ul', {},
      notInForce.map((gap) => line('wait', 'not in force', gap)),
      reasons.map((reason) => (reason.allows ? line('good', 'allows', reason) : line('bad', 'blocks', reason)))),
  ];
}

byId('edges-body').addEventListener('click', (event) => {
  const id = event.target.closest('.flow')?.dataset.key;
  if (!id) return;
  shown = { ...shown, openId: id === shown.openId ? null : id, answer: null };
  show();
  refreshWhy();
});

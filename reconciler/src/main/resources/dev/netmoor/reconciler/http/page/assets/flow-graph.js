// Turns flows into the groups, nodes and edges that the map and the list of edges show.
import { foldOutside } from './outside.js';
import { VERDICTS } from './verdicts.js';

const SIDES = ['client', 'server'];
const WITH_PORTS = ['tcp', 'udp', 'sctp'];
const OUTSIDE = {
  client: { id: 'group clients', kind: 'clients', label: 'From outside' },
  server: { id: 'group servers', kind: 'servers', label: 'To outside' },
};
const HOST = { id: 'host', label: 'host', kind: 'host', group: { id: 'group host', kind: 'host', label: 'This machine' } };
const NO_PROJECT = { id: 'group no-project', kind: 'project', label: 'No project' };
const collator = new Intl.Collator('en', { numeric: true });

export function portOf({ port, protocol }) {
  if (port !== null) return `${port}/${protocol}`;
  // The daemon keeps one total for the further ports of a scan.
  return WITH_PORTS.includes(protocol) ? `other ${protocol} ports` : protocol;
}

export function endText({ type, name, address, several }) {
  if (type === 'host') return 'host';
  return type === 'outside' && several ? `others in ${name}` : name ?? address;
}

/** An edge has all flows with one verdict from one node to another. The edges come with the worst verdict first. */
export function flowGraphOf(flows) {
  const folds = Object.fromEntries(SIDES.map((side) => [side, foldOutside(flows, side)]));
  const nodes = new Map();
  const edges = new Map();
  for (const flow of flows) {
    const [source, target] = SIDES.map((side) => {
      const node = intern(nodes, { ...nodeOf(flow[side], side, folds[side]), members: new Set() });
      node.members.add(endText(flow[side]));
      return node;
    });
    intern(edges, { id: JSON.stringify([source.id, target.id, flow.verdict]), source, target, verdict: flow.verdict, flows: [] })
      .flows.push(flow);
  }
  const sorted = [...nodes.values()].sort((one, other) => collator.compare(one.id, other.id));
  const groups = new Map();
  for (const node of sorted) {
    if (node.kind === 'container' && node.members.size > 1) node.label += ` ×${node.members.size}`;
    node.title = node.project ? `${node.project}/${node.label}` : node.label;
    intern(groups, { ...node.group, nodes: [] }).nodes.push(node);
  }
  for (const edge of edges.values()) {
    edge.ports = [...new Set(edge.flows.map(portOf))].sort(collator.compare);
    edge.from = titleWithin(edge.source, edge.flows.map((flow) => flow.client));
    edge.to = titleWithin(edge.target, edge.flows.map((flow) => flow.server));
  }
  return { groups: [...groups.values()], nodes: sorted, edges: [...edges.values()].sort(worstFirst) };
}

/** The replicas of a service are one node, which therefore stays in its place when they are re-created. */
function nodeOf(end, side, fold) {
  if (end.type === 'host') return HOST;
  if (end.type === 'outside') {
    const { key, label, folded } = fold(end);
    return { id: `${side} ${key}`, label, kind: folded ? 'folded' : 'outside', group: OUTSIDE[side] };
  }
  const { project, service } = end;
  if (!project) return { id: `standalone ${endText(end)}`, label: endText(end), kind: 'container', group: NO_PROJECT };
  return {
    id: `in-project ${JSON.stringify([project, service, service ? null : end.name])}`,
    label: service ?? endText(end),
    kind: 'container',
    project,
    group: { id: `group project ${project}`, kind: 'project', label: project },
  };
}

/** An edge may concern only some of a folded node's names or addresses, and must not seem to concern them all. */
function titleWithin(node, ends) {
  const members = [...new Set(ends.map(endText))];
  if (node.kind !== 'folded' || members.length === node.members.size || ends.some((end) => end.several)) return node.title;
  return members.length === 1 ? members[0] : `${members.length} of ${node.title}`;
}

function intern(known, value) {
  if (!known.has(value.id)) known.set(value.id, value);
  return known.get(value.id);
}

function worstFirst(one, other) {
  const order = Object.keys(VERDICTS);
  return order.indexOf(one.verdict) - order.indexOf(other.verdict)
    || collator.compare(one.source.title, other.source.title)
    || collator.compare(one.target.title, other.target.title);
}

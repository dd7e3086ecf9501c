// Renders the details of one container or the host. The URL fragment selects which, so links can be shared.
import { ask, Refusal } from './daemon.js';
import { byId, fill, html } from './dom.js';
import { graph, MOST_DRAWN } from './graph.js';
import { badge, linkTo, note, table, toneOf } from './parts.js';
import { problemItems } from './problems.js';
import { withPeers } from './topology.js';

const dialog = byId('detail');
let status = null;
let topology = null;

export function showDetail(latestStatus, latestTopology) {
  status = latestStatus;
  topology = latestTopology;
  show();
}

async function show() {
  if (status === null) return;
  const hash = location.hash;
  const selection = new URLSearchParams(hash.slice(1));
  const name = selection.get('container');
  if (!name && !selection.has('host')) {
    dialog.close();
    return;
  }
  const [title, body] = name ? await ofContainerNamed(name) : ofHost();
  if (location.hash !== hash) return;
  fill(byId('detail-title'), title);
  fill(byId('detail-body'), body);
  if (!dialog.open) dialog.showModal();
}

/** The status holds only the containers that have settings or problems. */
async function ofContainerNamed(name) {
  try {
    return ofContainer(status.containers.find((container) => container.name === name)
      ?? await (await ask(`v1/containers/${encodeURIComponent(name)}`)).json());
  } catch (failure) {
    return [name, note(failure instanceof Refusal ? failure.message : 'The daemon cannot be reached.')];
  }
}

function ofContainer(container) {
  const drawn = topology.containers.find((each) => each.name === container.name);
  const state = container.running ? drawn?.state ?? 'unmanaged' : 'stopped';
  return [[container.name, badge(state)], [
    note([container.image, container.id.slice(0, 12), ...container.networks, ...container.addresses].join(' · ')),
    ...Object.entries(container.drops).filter(([, packets]) => packets !== null)
      .map(([direction, packets]) => note(`Dropped ${direction}: ${packets} packets`)),
    problems(container.problems),
    drawn && surroundings(drawn),
    resources(container.resources),
    listing('Settings', ['Key', 'Item', 'Stated in'],
      container.settings.map((setting) => [setting.key, html('code', {}, setting.item), setting.place])),
    listing('Links', ['Alias', 'Peer', 'Leads to', 'Addresses'], container.links.map((link) =>
      [link.alias, link.peer, link.target === null ? badge('pending') : linkTo(link.target), html('code', {}, link.addresses.join(' '))])),
  ]];
}

function ofHost() {
  return [status.daemon.hostname, [
    note(status.policy === null ? 'No policy file is in force.' : `The policy from ${status.policy} is in force.`),
    problems(status.problems.filter((problem) => problem.container === null)),
    resources(status.hostResources),
    listing('Networks', ['Name', 'Driver', 'Device', 'Subnets', 'Containers'], status.networks.map((network) =>
      [network.name, `${network.driver} ${network.type ?? ''}`, network.bridge,
        html('code', {}, network.subnets.join(' ')), network.members.length])),
  ]];
}

function surroundings(container) {
  const peers = withPeers([container], topology).filter((peer) => peer !== container);
  const drawn = peers.slice(0, MOST_DRAWN / 4)
    .map((peer) => ({ ...peer, links: peer.links.filter((link) => link.target === container.name) }));
  return [
    html('div', { class: 'scrolls' }, graph([container, ...drawn], topology.networks)),
    peers.length > drawn.length && note(`${peers.length - drawn.length} more peers are not drawn.`),
  ];
}

const problems = (all) => all.length > 0 && html('ul', {}, problemItems(all));

function resources(all) {
  const side = (text, tone) => (text === null ? html('small', {}, 'nothing') : html('code', { class: tone }, text));
  return all.length === 0 ? note('netmoor has no desired or observed resources here.') : listing(
    'Desired and observed', ['State', 'Desired', 'Observed', 'Where and why'], all.map((resource) => [
      badge(resource.state),
      side(resource.desired, ''),
      side(resource.observed, resource.state === 'present' ? '' : toneOf(resource.state)),
      [resource.onHost ? 'on the host' : 'inside', html('small', { class: 'cause' }, resource.cause ?? 'no setting asks for it')],
    ]));
}

function listing(title, headings, rows) {
  return rows.length > 0 && [html('h3', {}, title), html('div', { class: 'scrolls' }, table(headings, rows))];
}

window.addEventListener('hashchange', show);
byId('close').addEventListener('click', () => dialog.close());
dialog.addEventListener('click', (event) => {
  if (event.clientX < dialog.getBoundingClientRect().left && event.target === dialog) dialog.close();
});
dialog.addEventListener('close', () => {
  if (!dialog.open && location.hash !== '') history.pushState(null, '', location.pathname + location.search);
});

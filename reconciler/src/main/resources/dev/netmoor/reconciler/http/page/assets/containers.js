// Renders the filter, and the graph and table of the matching containers.
import { byId, fill, html } from './dom.js';
import { graph, MOST_DRAWN } from './graph.js';
import { mosaic } from './mosaic.js';
import { badge, firstOf, linkTo, note, table } from './parts.js';
import { withPeers } from './topology.js';

const PAGE = 25;

let topology = { containers: [], networks: [] };
let page = 0;

export function showContainers(latest) {
  topology = latest;
  const chosen = byId('network').value;
  const names = new Set([...topology.networks.map((network) => network.name), chosen].filter(Boolean));
  fill(byId('network'), html('option', { value: '' }, 'Any network'), [...names].map((name) => html('option', { value: name }, name)));
  byId('network').value = chosen;
  show();
}

function show() {
  const matches = matching();
  const none = () => note(topology.containers.length === 0 ? 'No container is running.' : 'No container matches.');
  fill(byId('diagram'), matches.length === 0 ? none() : picture(matches));

  page = Math.max(0, Math.min(page, Math.ceil(matches.length / PAGE) - 1));
  const rows = matches.slice(page * PAGE, (page + 1) * PAGE);
  const paged = matches.length > PAGE;
  fill(byId('range'), paged ? `${page * PAGE + 1}–${page * PAGE + rows.length} of ${matches.length}` : matches.length);
  byId('previous').hidden = byId('next').hidden = !paged;
  fill(byId('containers'), rows.length === 0 ? none() : table(['Name', 'State', 'Addresses', 'Ports', 'Links'], rows.map(cellsOf)));
}

function matching() {
  const words = byId('find').value.toLowerCase().split(/\s+/);
  const network = byId('network').value;
  const state = byId('state').value;
  return topology.containers.filter((container) => {
    const text = [container.name, ...container.addresses, ...container.ports.map((port) => port.text)].join(' ').toLowerCase();
    return words.every((word) => text.includes(word))
      && (network === '' || container.networks.includes(network))
      && (state === '' || container.state === state);
  });
}

function picture(matches) {
  if (matches.length > MOST_DRAWN) return mosaic(matches, topology.networks);
  const around = withPeers(matches, topology);
  return graph(around.length > MOST_DRAWN ? matches : around, topology.networks);
}

function cellsOf(container) {
  return [
    linkTo(container.name),
    badge(container.state),
    firstOf(container.addresses.map((address) => html('code', {}, address)), 2),
    firstOf(container.ports.map((port) => html('code', {}, port.text)), 3),
    firstOf(container.links.map((link) => link.target ?? html('span', { class: 'wait' }, `${link.peer} (awaited)`)), 3),
  ];
}

function turnTo(pageNumber) {
  page = pageNumber;
  show();
}

byId('container-filter').addEventListener('input', () => turnTo(0));
byId('previous').addEventListener('click', () => turnTo(page - 1));
byId('next').addEventListener('click', () => turnTo(page + 1));

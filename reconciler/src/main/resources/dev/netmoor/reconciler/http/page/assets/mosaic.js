// Draws the overview for many containers: a tile for each, by network.
import { html } from './dom.js';
import { MOST_DRAWN } from './graph.js';
import { counted, hrefOf, note, SIGNS, toneOf } from './parts.js';

export function mosaic(containers, networks) {
  return [
    html('div', { class: 'mosaic' }, networks.map((network) =>
      block(network, containers.filter((container) => container.networks.includes(network.name))))),
    note(`Choose a container, or filter to ${MOST_DRAWN} or fewer, to see links and ports.`),
  ];
}

function block(network, members) {
  const total = (field) => members.reduce((sum, container) => sum + container[field].length, 0);
  return members.length > 0 && html('div', {},
    html('h3', {}, network.name, html('code', {}, network.subnets.join(' '))),
    html('small', {}, [counted(members.length, 'container'), counted(total('links'), 'link'), counted(total('ports'), 'port')].join(' · ')),
    // The table has the same links, so the tiles need not add hundreds of tab stops.
    html('div', { class: 'tiles', 'aria-hidden': true }, members.map(tile)));
}

function tile({ name, state }) {
  const tone = toneOf(state);
  return html('a', { class: tone, href: hrefOf(name), title: `${name}: ${state}`, tabindex: -1 },
    (tone === 'bad' || tone === 'wait') && SIGNS[tone]);
}

// Renders the hosts of the cluster, starting with those that are down.
import { byId, fill, html } from './dom.js';
import { badge, firstOf, table } from './parts.js';

const MOST_LISTED = 4;

export function showNodes(nodes) {
  const codes = (items) => firstOf(items.map((item) => html('code', {}, item)), MOST_LISTED);
  byId('nodes').hidden = nodes.length === 0;
  fill(byId('node-list'), table(['Node', 'State', 'Addresses', 'Subnets', 'Containers'],
    [...nodes].sort((one, other) => one.alive - other.alive).map((node) => [
      node.self ? `${node.name} (this host)` : node.name,
      [badge(node.alive ? 'alive' : 'silent'), node.silentSince !== null && ` since ${new Date(node.silentSince).toLocaleString()}`],
      codes(node.addresses),
      codes(node.subnets),
      `${node.containers}`,
    ])));
}

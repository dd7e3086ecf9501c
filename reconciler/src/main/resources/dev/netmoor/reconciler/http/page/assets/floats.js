// Renders the floating IPs that are held or reserved, and the pools.
import { byId, fill, html } from './dom.js';
import { firstOf, linkTo, table } from './parts.js';

const MOST_LISTED = 6;

export function showFloats({ addresses, pools }) {
  byId('floats').hidden = addresses.length === 0 && pools.length === 0;
  fill(byId('float-list'), [
    addresses.length > 0 && table(['Address', 'Pool', 'State', 'Container'], addresses.map((each) => [
      html('code', {}, each.address),
      each.pool ?? '',
      each.state,
      [
        each.target === null ? each.container : linkTo(each.container),
        each.node !== null && ` on ${each.node}`,
        each.reservedFor !== null && each.reservedFor !== each.container && ` (reserved for ${each.reservedFor})`,
      ],
    ])),
    pools.length > 0 && table(['Pool', 'Addresses', 'Used'], pools.map((pool) =>
      [pool.name, firstOf(pool.blocks.map((block) => html('code', {}, block)), MOST_LISTED), `${pool.used}`])),
  ]);
}

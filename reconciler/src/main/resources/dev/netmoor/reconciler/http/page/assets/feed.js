// The live feed of changes, the newest first.
import { byId, fill, html } from './dom.js';
import { linkTo, timeOf } from './parts.js';

const MOST_KEPT = 1000;
const MOST_SHOWN = 200;
const ACTIONS = { add: ['+', 'good'], replace: ['~', 'wait'], remove: ['−', 'bad'] };

const items = new WeakMap();
let events = [];

export function addChanges(added) {
  events = [...added.toReversed(), ...events].slice(0, MOST_KEPT);
  show();
}

export function showLive(live) {
  byId('live').className = live ? 'good' : 'plain';
  fill(byId('live'), live ? 'live' : 'not live');
}

/** Existing items are not touched, which preserves the scroll position, selection and focus. */
function show() {
  const list = byId('changes');
  const repairsOnly = byId('repairs-only').checked;
  const shown = events.filter((event) => !repairsOnly || event.repair || event.type === 'gap').slice(0, MOST_SHOWN);
  const shownItems = new Set(shown.map(itemOf));
  if (shownItems.size === 0) shownItems.add(html('li', { class: 'note' }, repairsOnly ? 'No recent repairs.' : 'No changes since the daemon started.'));
  [...list.children].filter((item) => !shownItems.has(item)).forEach((item) => item.remove());
  [...shownItems].forEach((item, index) => {
    if (list.children[index] !== item) list.insertBefore(item, list.children[index] ?? null);
  });
}

function itemOf(event) {
  if (!items.has(event)) {
    items.set(event, event.type === 'change' ? change(event) : html('li', { class: 'note' }, 'Changes may be missing here. The log has them all.'));
  }
  return items.get(event);
}

function change({ action, before, after, container, inContainer, cause, repair, time }) {
  const [sign, tone] = ACTIONS[action];
  return html('li', { class: repair ? 'change repair' : 'change' },
    html('b', { class: tone, role: 'img', 'aria-label': action }, sign),
    html('div', {},
      html('p', {},
        linkTo(inContainer ?? container),
        repair && html('span', { class: 'badge wait' }, 'repaired'),
        html('small', { title: cause }, cause),
        html('time', { datetime: time }, timeOf(time))),
      html('code', {}, after ?? before),
      action === 'replace' && before !== after && html('code', { class: 'was' }, `was ${before}`)));
}

byId('repairs-only').addEventListener('change', show);
showLive(false);
show();

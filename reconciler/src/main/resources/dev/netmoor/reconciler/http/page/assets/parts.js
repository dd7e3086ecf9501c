// Small pieces that several panels use.
import { html } from './dom.js';

/** Each tone has a sign as well as a colour. */
export const SIGNS = { good: '✓', wait: '…', bad: '!', plain: '–' };

const TONES = {
  converged: 'good', present: 'good', alive: 'good', allowed: 'good',
  pending: 'wait', unknown: 'wait', starting: 'wait', paused: 'wait', audited: 'wait',
  failing: 'bad', error: 'bad', missing: 'bad', different: 'bad', unwanted: 'bad', unhealthy: 'bad', silent: 'bad', dropped: 'bad',
};

export const toneOf = (state) => TONES[state] ?? 'plain';

export const badge = (state) =>
  html('span', { class: `badge ${toneOf(state)}` }, html('b', { 'aria-hidden': true }, SIGNS[toneOf(state)]), state);

/** Returns the URL of a container's details, or of the host's for null. */
export const hrefOf = (name) => (name === null ? '#host' : `#container=${encodeURIComponent(name)}`);

export const linkTo = (name) => html('a', { href: hrefOf(name) }, name ?? 'host');

export const counted = (count, noun) => `${count.toLocaleString('en')} ${noun}${count === 1 ? '' : 's'}`;

export const note = (...text) => html('p', { class: 'note' }, text);

/** Formats the time of day, and adds the date unless it is today. */
export function timeOf(instant) {
  const date = new Date(instant);
  const day = date.toDateString() === new Date().toDateString() ? {} : { month: 'short', day: 'numeric' };
  return date.toLocaleString(undefined, { ...day, hour: '2-digit', minute: '2-digit', second: '2-digit', hourCycle: 'h23' });
}

export function table(headings, rows) {
  return html('table', {},
    html('thead', {}, html('tr', {}, headings.map((heading) => html('th', { scope: 'col' }, heading)))),
    html('tbody', {}, rows.map((cells) => html('tr', {}, cells.map((cell) => html('td', {}, cell))))));
}

/** Renders the first few items on separate lines, and counts the rest. */
export function firstOf(items, most) {
  const rest = items.length - most;
  return [items.slice(0, most).map((item) => html('div', {}, item)), rest > 0 && html('small', {}, `and ${rest} more`)];
}

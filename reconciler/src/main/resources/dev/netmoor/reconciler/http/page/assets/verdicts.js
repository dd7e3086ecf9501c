// How an edge of each verdict looks. The dashes and the arrowhead tell the verdicts apart without colour.
import { svg } from './dom.js';

/** The verdicts are in the order in which the lists show them. */
export const VERDICTS = {
  dropped: { legend: 'Dropped', colour: '--bad', dashes: [8, 4], head: 'triangle-tee', sampleHead: 'M24 2l7 4l-7 4zM33 1v10' },
  audited: { legend: 'Audited: would be dropped', colour: '--audited', dashes: [2, 3], head: 'diamond', sampleHead: 'M24 6l5 -4l5 4l-5 4z' },
  allowed: { legend: 'Allowed', colour: '--allowed', dashes: [], head: 'triangle', sampleHead: 'M25 2l8 4l-8 4z' },
};

/** Returns a short sample of the verdict's edge. */
export function lineOf(verdict) {
  const { colour, dashes, sampleHead } = VERDICTS[verdict];
  return svg('svg', { class: 'sample', viewBox: '0 0 35 12', color: `var(${colour})`, 'aria-hidden': true },
    svg('path', { d: 'M0 6H25', 'stroke-dasharray': dashes.join(' ') }), svg('path', { class: 'head', d: sampleHead }));
}

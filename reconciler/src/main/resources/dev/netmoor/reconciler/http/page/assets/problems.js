// Renders the problems with their cures, the most severe first.
import { byId, fill, html } from './dom.js';
import { badge, linkTo } from './parts.js';

const SEVERITIES = ['error', 'pending', 'notice'];

export function showProblems(problems) {
  byId('problems').hidden = problems.length === 0;
  fill(byId('problems-title'), 'Problems', html('small', {}, problems.length));
  fill(byId('problem-list'), problemItems(problems));
}

export function problemItems(problems) {
  return problems
    .toSorted((one, other) => SEVERITIES.indexOf(one.severity) - SEVERITIES.indexOf(other.severity))
    .map((problem) => html('li', { class: 'problem' },
      badge(problem.severity),
      html('div', {},
        html('p', {}, linkTo(problem.container), ' ', html('code', {}, problem.place), ' ', problem.cause),
        html('p', { class: 'cure' }, html('b', {}, 'Cure '), problem.cure))));
}

// Renders the overall state, the counts and the tab's title.
import { byId, fill, html } from './dom.js';
import { counted, linkTo, SIGNS, timeOf } from './parts.js';

export function showHealth(status, stuck) {
  const { daemon, docker, containers } = status;
  const verdict = verdictOf(status, stuck);
  const converged = containers.filter((container) => container.state === 'converged');
  const links = containers.flatMap((container) => container.links);
  const resources = [...status.hostResources, ...containers.flatMap((container) => container.resources)];

  showVerdict(verdict);
  showAlarm(null);
  document.title = `${SIGNS[verdict.tone]} ${verdict.word} · ${daemon.hostname} · netmoor`;
  fill(byId('identity'),
    html('b', {}, daemon.hostname), html('span', {}, `version ${daemon.version} · up since ${timeOf(daemon.startedAt)}`));
  fill(byId('figures'),
    share('Containers', converged.length, containers.length, 'converged'),
    share('Resources', resources.filter((resource) => resource.state === 'present').length, resources.length, 'in place'),
    share('Links', links.filter((link) => link.target !== null).length, links.length, 'resolved'),
    figure('Docker', html('b', { class: docker.connected ? '' : 'bad' }, docker.connected ? 'Connected' : 'Away'), docker.version),
    figure('Policy', policyOf(status), ['see the ', linkTo(null)]));
}

/** lastResponse is null if the daemon never answered, and reason is null if nothing answers now. */
export function showUnreachable(lastResponse, reason) {
  document.title = `${SIGNS.bad} Unreachable · netmoor`;
  showVerdict({ tone: 'plain', word: 'Unknown', why: 'The daemon cannot be reached.' });
  showAlarm(
    reason === null ? 'The daemon cannot be reached.' : `The daemon cannot be reached: ${reason}.`,
    `${lastResponse ? `What you see is from ${timeOf(lastResponse)}. ` : ''}This page keeps trying.`);
}

function showAlarm(headline, rest) {
  document.body.classList.toggle('stale', headline !== null);
  for (const id of ['unreachable', 'detail-stale']) {
    byId(id).hidden = headline === null;
    fill(byId(id), headline !== null && [html('b', {}, headline), ' ', rest]);
  }
}

function verdictOf(status, stuck) {
  const count = (severity) => status.problems.filter((problem) => problem.severity === severity).length;
  if (stuck) return { tone: 'bad', word: 'Stuck', why: 'The loop is stuck. Restart the daemon.' };
  if (status.state === 'failing') return { tone: 'bad', word: 'Failing', why: `${counted(count('error'), 'error')} to cure.` };
  if (!status.ready) return { tone: 'wait', word: 'Starting', why: 'The first pass is not done.' };
  if (status.state === 'pending') {
    return { tone: 'wait', word: 'Pending', why: `Waiting for ${counted(count('pending'), 'thing')}. All else is in force.` };
  }
  return { tone: 'good', word: 'Converged', why: 'All settings are in force.' };
}

// The daemon reads no files but the policy and its templates.
const isOfPolicy = (source) => source.type === 'file' || source.origin === 'POLICY_FILE';

function policyOf({ policy, problems }) {
  if (policy === null) return html('b', {}, 'None');
  const faulty = problems.some((problem) => problem.severity === 'error' && problem.container === null && isOfPolicy(problem.source));
  return faulty ? html('b', { class: 'bad' }, 'Has errors') : html('b', {}, 'In force');
}

function showVerdict({ tone, word, why }) {
  byId('verdict').className = tone;
  fill(byId('verdict'),
    html('span', { 'aria-hidden': true }, SIGNS[tone]), html('div', {}, html('strong', {}, word), html('p', {}, why)));
}

function share(name, part, whole, meaning) {
  const number = (count) => count.toLocaleString('en');
  return figure(name, html('b', {}, number(part), part !== whole && html('span', {}, ` / ${number(whole)}`)), meaning);
}

function figure(name, value, meaning) {
  return html('div', {}, html('dt', {}, name), html('dd', {}, value, html('small', {}, meaning)));
}

// Polls the daemon, and passes the status to the panels.
import { showContainers } from './containers.js';
import { hasToken, isStuck, readStatus, Refusal, useToken } from './daemon.js';
import { showDetail } from './detail.js';
import { byId, fill } from './dom.js';
import { addChanges, showLive } from './feed.js';
import { refreshFlows } from './flows.js';
import { showHealth, showUnreachable } from './health.js';
import { showFloats } from './floats.js';
import { showNodes } from './nodes.js';
import { showProblems } from './problems.js';
import { showServices } from './services.js';
import { ChangeStream } from './stream.js';
import { topologyOf } from './topology.js';
import { onViewChange } from './views.js';
import './theme.js';

const POLL_MS = 2000;
const RETRY_MS = 500;

const pause = (ms) => new Promise((resolve) => setTimeout(resolve, ms));
const stream = new ChangeStream(addChanges, showLive);
let shown = null;
let lastResponse = null;
let wake = () => {};

async function poll() {
  const [status, stuck] = await Promise.all([readStatus(), isStuck()]);
  lastResponse = new Date();
  byId('login').hidden = true;
  document.querySelector('main').hidden = false;
  showHealth(status, stuck);
  if (status !== shown) {
    const topology = topologyOf(status);
    showProblems(status.problems);
    showNodes(status.nodes);
    showServices(status.services);
    showFloats(status.floats);
    showContainers(topology);
    showDetail(status, topology);
    shown = status;
  }
  refreshFlows();
  // A browser has only six connections to a host, so tabs in the background close their streams.
  if (document.hidden) stream.close();
  else stream.open();
}

function askForToken() {
  const asking = !byId('login').hidden;
  document.title = 'Token needed · netmoor';
  document.querySelector('main').hidden = true;
  byId('unreachable').hidden = true;
  byId('detail').close();
  byId('login').hidden = false;
  fill(byId('refusal'), hasToken() && 'The daemon refused that token.');
  if (!asking) byId('token').focus();
}

byId('login').addEventListener('submit', (event) => {
  event.preventDefault();
  useToken(byId('token').value);
  byId('token').value = '';
  wake();
});
document.addEventListener('visibilitychange', () => wake());
onViewChange(() => wake());

for (;;) {
  const woken = new Promise((resolve) => { wake = resolve; });
  try {
    // Chromium drops its requests whenever a device comes or goes, as on a Docker host, so one failure is ignored.
    await poll().catch((failure) => (failure instanceof TypeError ? pause(RETRY_MS).then(poll) : Promise.reject(failure)));
  } catch (failure) {
    stream.close();
    if (failure.status === 401) askForToken();
    else showUnreachable(lastResponse, failure instanceof Refusal ? failure.message : null);
  }
  await Promise.race([woken, pause(POLL_MS)]);
}

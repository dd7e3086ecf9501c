// Switches between the status and the flows. The URL's query selects the view, so links can be shared.
import { byId } from './dom.js';

const listeners = [];

export const currentView = () => (new URLSearchParams(location.search).get('view') === 'flows' ? 'flows' : 'status');

export const onViewChange = (listener) => listeners.push(listener);

function show() {
  const view = currentView();
  document.body.dataset.view = view;
  byId('columns').hidden = view !== 'status';
  byId('flows').hidden = view !== 'flows';
  for (const link of byId('views').children) link.ariaCurrent = link.dataset.view === view ? 'page' : null;
  listeners.forEach((listener) => listener());
}

byId('views').addEventListener('click', (event) => {
  if (!event.target.matches('a') || event.ctrlKey || event.metaKey || event.shiftKey) return;
  event.preventDefault();
  history.pushState(null, '', event.target.href);
  show();
});
window.addEventListener('popstate', show);
document.addEventListener('keydown', (event) => {
  if (event.key === '/' && !event.target.matches('input')) {
    event.preventDefault();
    byId(currentView() === 'flows' ? 'flow-find' : 'find').focus();
  }
});
show();

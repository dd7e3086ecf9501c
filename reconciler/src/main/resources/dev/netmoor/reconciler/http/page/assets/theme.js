// Switches between the light, dark and system themes.
import { byId, fill } from './dom.js';

const THEMES = ['auto', 'light', 'dark'];
const KEY = 'netmoor-theme';

let theme = THEMES.includes(localStorage.getItem(KEY)) ? localStorage.getItem(KEY) : 'auto';

function show() {
  document.documentElement.dataset.theme = theme;
  fill(byId('theme'), `Theme: ${theme}`);
}

byId('theme').addEventListener('click', () => {
  theme = THEMES[(THEMES.indexOf(theme) + 1) % THEMES.length];
  localStorage.setItem(KEY, theme);
  show();
});
show();

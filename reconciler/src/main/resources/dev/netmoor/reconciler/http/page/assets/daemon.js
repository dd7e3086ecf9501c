// Talks to the daemon. Paths are relative, so that the page works behind a proxy's prefix.

const PATIENCE_MS = 8000;
const TOKEN = 'netmoor-token';

/** The daemon answered with an error. */
export class Refusal extends Error {
  constructor(status, message) {
    super(message);
    this.status = status;
  }
}

export const hasToken = () => sessionStorage.getItem(TOKEN) !== null;

/** A header cannot contain every character, and a valid token never needs the others. */
export const useToken = (token) => sessionStorage.setItem(TOKEN, token.trim().replace(/[^!-~]/g, '?'));

export async function ask(path, headers = {}, signal = AbortSignal.timeout(PATIENCE_MS)) {
  const authorization = hasToken() ? { Authorization: `Bearer ${sessionStorage.getItem(TOKEN)}` } : {};
  const response = await fetch(path, { headers: { ...headers, ...authorization }, signal });
  if (response.ok || response.status === 304) return response;
  const error = await response.json().catch(() => ({}));
  throw new Refusal(response.status, error.cause ? `${error.cause}; ${error.cure}` : `HTTP ${response.status}`);
}

/** Returns a function that reads this path, and that returns the same object while the response is unchanged. */
function readerOf(path) {
  let latest = null;
  return async () => {
    const response = await ask(path, latest?.etag ? { 'If-None-Match': latest.etag } : {});
    if (response.status !== 304) latest = { etag: response.headers.get('ETag'), body: await response.json() };
    return latest.body;
  };
}

export const readStatus = readerOf('v1/status');

export const readFlows = readerOf('v1/flows');

export const explainFlow = async (id) => (await ask(`v1/flows/${encodeURIComponent(id)}`)).json();

export const reasonOf = (failure) => (failure instanceof Refusal ? failure.message : 'the daemon cannot be reached');

export async function isStuck() {
  const response = await fetch('healthz', { signal: AbortSignal.timeout(PATIENCE_MS) });
  return response.status === 503;
}

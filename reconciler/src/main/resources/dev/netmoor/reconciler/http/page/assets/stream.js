// Follows the server-sent changes. It does not use EventSource, which cannot send the token.
import { ask } from './daemon.js';

export class ChangeStream {
  #onEvents;
  #onLive;
  #lastId = null;
  #connection = null;

  constructor(onEvents, onLive) {
    this.#onEvents = onEvents;
    this.#onLive = onLive;
  }

  /** Does nothing while the stream is open. Otherwise it resumes after the last event. */
  async open() {
    if (this.#connection) return;
    this.#connection = new AbortController();
    try {
      const resume = this.#lastId === null ? {} : { 'Last-Event-ID': this.#lastId };
      const response = await ask('v1/changes', { Accept: 'text/event-stream', ...resume }, this.#connection.signal);
      this.#onLive(true);
      await this.#read(response.body.pipeThrough(new TextDecoderStream()).getReader());
    } catch {
      // The feed says that it is not live, and the next poll opens the stream again.
    } finally {
      this.#connection = null;
      this.#onLive(false);
    }
  }

  close() {
    this.#connection?.abort();
  }

  async #read(reader) {
    let unfinished = '';
    for (let piece = await reader.read(); !piece.done; piece = await reader.read()) {
      const blocks = (unfinished + piece.value).split('\n\n');
      unfinished = blocks.pop();
      const events = blocks.map(fieldsOf).filter((fields) => fields.event);
      if (events.length > 0) {
        this.#lastId = events.at(-1).id;
        this.#onEvents(events.map((fields) => ({ type: fields.event, ...JSON.parse(fields.data) })));
      }
    }
  }
}

function fieldsOf(block) {
  return Object.fromEntries(block.split('\n').map((line) => {
    const colon = line.indexOf(':');
    return [line.slice(0, colon), line.slice(colon + 1).trim()];
  }));
}

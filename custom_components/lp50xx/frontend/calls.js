// Sends the card's actions in order, one at a time, so that a drag cannot flood the server.

const PAUSE_MS = 50;

export class Calls {
  #waiting = [];
  #send;
  #onIdle;
  busy = false;

  constructor({ send, onIdle }) {
    this.#send = send;
    this.#onIdle = onIdle;
  }

  // Resolves to what `send` returns. With `merges`, a call joins a like one that is still waiting:
  // "targets" for the same data to more entities, and "data" for newer data to the same entities.
  add({ action, targets, data = {}, merges }) {
    const last = this.#waiting[this.#waiting.length - 1];
    if (merges && last?.merges === merges && last.action === action) {
      if (merges === "targets" && JSON.stringify(last.data) === JSON.stringify(data)) {
        last.targets = [...new Set([...last.targets, ...targets])];
        return last.done;
      }
      if (merges === "data" && String(last.targets) === String(targets)) {
        last.data = data;
        return last.done;
      }
    }
    const call = { action, targets, data, merges };
    call.done = new Promise((resolve) => (call.resolve = resolve));
    this.#waiting.push(call);
    if (!this.busy) this.#drain();
    return call.done;
  }

  async #drain() {
    this.busy = true;
    while (this.#waiting.length) {
      const call = this.#waiting.shift();
      call.resolve(await this.#send(call));
      await new Promise((resolve) => setTimeout(resolve, PAUSE_MS));
    }
    this.busy = false;
    this.#onIdle();
  }
}

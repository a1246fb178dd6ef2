/** One listener for each signal, however many solves share it: Node warns of a leak from the eleventh. */

type Listener = (reason: unknown) => void;

const waiting = new WeakMap<AbortSignal, { listeners: Set<Listener>; onAbort: () => void }>();

export function listen(signal: AbortSignal, listener: Listener): void {
  let entry = waiting.get(signal);
  if (entry === undefined) {
    const listeners = new Set<Listener>();
    const onAbort = (): void => {
      for (const each of listeners) each(signal.reason);
    };
    entry = { listeners, onAbort };
    waiting.set(signal, entry);
    signal.addEventListener('abort', onAbort);
  }
  entry.listeners.add(listener);
}

export function unlisten(signal: AbortSignal, listener: Listener): void {
  const entry = waiting.get(signal);
  if (entry?.listeners.delete(listener) && entry.listeners.size === 0) {
    signal.removeEventListener('abort', entry.onAbort);
    waiting.delete(signal);
  }
}

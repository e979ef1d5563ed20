/** A stream of bytes. A chunk is valid only until the next is asked for, so that buffers can be reused. */
export type Chunks = AsyncIterable<Uint8Array>;

export const CHUNK_BYTES = 2 ** 20;

export const viewOf = (bytes: Uint8Array): DataView =>
  new DataView(bytes.buffer, bytes.byteOffset, bytes.byteLength);

export const bytesOf = (array: ArrayBufferView): Uint8Array =>
  new Uint8Array(array.buffer, array.byteOffset, array.byteLength);

export const startsWith = (bytes: Uint8Array, prefix: ArrayLike<number> | string): boolean =>
  Array.from(prefix as ArrayLike<number | string>).every(
    (item, i) => bytes[i] === (typeof item === "string" ? item.charCodeAt(0) : item),
  );

/** A fresh array that starts its own buffer, so that typed views of it are aligned. */
export function concatBytes(parts: readonly Uint8Array[]): Uint8Array {
  const whole = new Uint8Array(parts.reduce((sum, part) => sum + part.length, 0));
  let at = 0;
  for (const part of parts) {
    whole.set(part, at);
    at += part.length;
  }
  return whole;
}

export async function collect(chunks: Chunks): Promise<Uint8Array> {
  const parts: Uint8Array[] = [];
  for await (const chunk of chunks) parts.push(new Uint8Array(chunk));
  return concatBytes(parts);
}

/** The first `count` bytes (fewer if the stream is shorter), and the whole stream again. */
export async function peek(chunks: Chunks, count: number): Promise<[head: Uint8Array, whole: Chunks]> {
  const iterator = chunks[Symbol.asyncIterator]();
  const parts: Uint8Array[] = [];
  for (let size = 0; size < count; ) {
    const next = await iterator.next();
    if (next.done) break;
    parts.push(new Uint8Array(next.value));
    size += next.value.length;
  }
  const seen = parts.length === 1 ? parts[0] : concatBytes(parts);
  async function* whole() {
    try {
      if (seen.length > 0) yield seen;
      for (let next = await iterator.next(); !next.done; next = await iterator.next()) yield next.value;
    } finally {
      await iterator.return?.();
    }
  }
  return [seen.subarray(0, count), whole()];
}

/** Marks a promise that is awaited later, so that an early failure does not count as unhandled. */
export function inBackground<T>(promise: Promise<T>): Promise<T> {
  promise.catch(() => {});
  return promise;
}

/** Settles as `promise` does, or rejects as soon as the signal fires: a pipe can block for ever. */
export function abortable<T>(promise: Promise<T>, signal?: AbortSignal): Promise<T> {
  if (!signal) return promise;
  return new Promise((resolve, reject) => {
    const stop = () => reject(signal.reason);
    if (signal.aborted) stop();
    signal.addEventListener("abort", stop, { once: true });
    void promise.then(resolve, reject).finally(() => signal.removeEventListener("abort", stop));
  });
}

/** Lets timers and signal handlers run in the middle of a long computation, and stops if asked to. */
export async function breathe(signal?: AbortSignal): Promise<void> {
  await new Promise((resolve) => setImmediate(resolve));
  signal?.throwIfAborted();
}

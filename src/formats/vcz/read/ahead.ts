import { inBackground } from "../../../io/chunks.js";

/** The results of `work` in order, with up to `depth` of them under way at a time. */
export async function* ahead<T, R>(
  items: Iterable<T> | AsyncIterable<T>,
  depth: number,
  work: (item: T) => Promise<R>,
): AsyncGenerator<R> {
  const running: Promise<R>[] = [];
  for await (const item of items) {
    if (running.push(inBackground(work(item))) >= depth) yield await running.splice(0, 1)[0];
  }
  while (running.length > 0) yield await running.splice(0, 1)[0];
}

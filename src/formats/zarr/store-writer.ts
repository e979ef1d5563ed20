import { bytesOf } from "../../io/chunks.js";
import { encodeText } from "../../io/encodings.js";
import type { BloscSettings } from "../../io/worker-tasks.js";
import type { Job } from "../../model/job.js";
import { Compressor } from "./compressor.js";
import type { JsonObject } from "./documents.js";
import { encodeStrings } from "./strings.js";
import { copyValues, createValues, product, type Values, type ValueType } from "./values.js";

/** A folder or a zip that is being written. */
export interface StoreSink {
  put(key: string, bytes: Uint8Array): Promise<void>;
  finish?(): Promise<void>;
}

export interface ArraySpec {
  path: string;
  type: ValueType;
  shape: number[];
  chunks: number[];
  blosc: BloscSettings;
  /** Whether the values given are differences, each from the one before it in its chunk. */
  isDelta?: boolean;
  attributes?: JsonObject;
}

/** Python reads these documents as ASCII. */
const toJson = (document: JsonObject) =>
  JSON.stringify(document, undefined, 1).replace(
    /[\u0080-\uffff]/g,
    (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`,
  );

/** Writes a store in Zarr format 2, with every chunk present. */
export class StoreWriter {
  readonly compressor: Compressor;
  readonly arrayPaths: string[] = [];
  private readonly documents = new Map<string, JsonObject>();

  constructor(
    private readonly sink: StoreSink,
    job: Job,
  ) {
    this.compressor = new Compressor(job);
  }

  group(path: string): void {
    this.documents.set(`${path}/.zgroup`, { zarr_format: 2 });
  }

  declare({ path, type, shape, chunks, blosc, isDelta, attributes }: ArraySpec): void {
    const dtype = type === "string" ? "|O" : `${type[1] === "1" ? "|" : "<"}${type}`;
    const delta = isDelta ? [{ id: "delta", dtype, astype: dtype }] : null;
    this.arrayPaths.push(path);
    this.documents.set(`${path}/.zarray`, {
      zarr_format: 2,
      shape,
      chunks,
      dtype,
      order: "C",
      fill_value: null,
      filters: type === "string" ? [{ id: "vlen-utf8" }] : delta,
      compressor: { id: "blosc", ...blosc },
    });
    if (attributes) this.documents.set(`${path}/.zattrs`, attributes);
  }

  /** Writes a chunk of whole rows. The last of an array may be short, and is padded. */
  async rows(spec: ArraySpec, index: number, values: Values): Promise<void> {
    if (values.length === 0) return;
    let padded = values;
    if (values.length < product(spec.chunks)) {
      padded = createValues(spec.type, product(spec.chunks));
      copyValues(values, 0, values.length, padded, 0);
    }
    const bytes = Array.isArray(padded) ? encodeStrings(padded) : bytesOf(padded);
    const key = `${spec.path}/${spec.shape.map((_, axis) => (axis === 0 ? index : 0)).join(".")}`;
    const fill = (into: Uint8Array) => into.set(bytes);
    await this.compressor.add(bytes.length, spec.blosc, fill, (chunk) => this.sink.put(key, chunk));
  }

  /** Declares an array that is chunked by whole rows, and writes what `valuesOf` gives for each chunk. */
  async array(spec: ArraySpec, valuesOf: (start: number, end: number) => Values): Promise<void> {
    this.declare(spec);
    const [[length], [height]] = [spec.shape, spec.chunks];
    for (let start = 0; start < length; start += height)
      await this.rows(spec, start / height, valuesOf(start, Math.min(length, start + height)));
  }

  /** Writes a chunk that is compressed already. */
  async put(key: string, chunk: Uint8Array): Promise<void> {
    await this.compressor.drain();
    await this.sink.put(key, chunk);
  }

  async finish(attributes: JsonObject): Promise<void> {
    this.documents.set(".zattrs", { source: "slimbridge", ...attributes }).set(".zgroup", { zarr_format: 2 });
    for (const [key, document] of this.documents) await this.put(key, encodeText(toJson(document)));
    await this.sink.finish?.();
  }
}

/** Writes a store with `write`, which returns the attributes of its top group. */
export async function writeStore(
  sink: StoreSink,
  job: Job,
  write: (store: StoreWriter) => Promise<JsonObject>,
): Promise<void> {
  const store = new StoreWriter(sink, job);
  try {
    await store.finish(await write(store));
  } finally {
    await store.compressor.pool.close();
  }
}

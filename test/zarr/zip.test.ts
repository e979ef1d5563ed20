import { unzipSync } from "fflate";
import { expect, test } from "vitest";
import { zipStore } from "../../src/formats/zarr/zip-store.js";
import { ZipWriter } from "../../src/formats/zarr/zip-writer.js";
import { createJob } from "../../src/model/job.js";

async function zipOf(count, skipped = 0) {
  const parts = [];
  const writer = new ZipWriter({ write: async (bytes) => parts.push(bytes.slice()) }, createJob());
  // As if this many bytes had been written already.
  writer.offset = skipped;
  for (let k = 0; k < count; k++) await writer.put(`a/${k}`, Uint8Array.of(k, 7));
  await writer.finish();
  const bytes = new Uint8Array(Buffer.concat(parts));
  const read = async (at, length) =>
    new Uint8Array(Math.min(length, skipped + bytes.length - at)).map((_, i) => bytes[at + i - skipped] ?? 0);
  return { bytes, store: await zipStore({ size: skipped + bytes.length, read }, "zip") };
}

test.each([3, 66_000])("a zip of %i entries is read by us and by another library", async (count) => {
  const { bytes, store } = await zipOf(count);
  const files = unzipSync(bytes);
  expect(Object.keys(files)).toHaveLength(count);
  expect(files[`a/${count - 1}`]).toEqual(Uint8Array.of(count - 1, 7));
  expect(await store.get(`a/${count - 1}`)).toEqual(Uint8Array.of(count - 1, 7));
});

test("entries can lie on both sides of 4 GB", async () => {
  const { store } = await zipOf(4, 2 ** 32 - 50);
  for (const k of [0, 1, 2, 3]) expect(await store.get(`a/${k}`)).toEqual(Uint8Array.of(k, 7));
});

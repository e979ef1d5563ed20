import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { Readable } from "node:stream";
import { describe, expect, test } from "vitest";
import { convert } from "../../src/index.js";
import { withDestinations } from "../../src/io/destination.js";
import { withSource } from "../../src/io/source.js";
import { createJob } from "../../src/model/job.js";
import { readKastore, writeKastore } from "../../src/tskit/kastore.js";
import { fixture, STATES, scratch } from "../support/files.js";
import { body, bytesAs, editEntry, plainFiles, TREES, vcfText, zipped } from "./support.js";

const arraysOf = async (input) => (await withSource(input, createJob(), readKastore)).arrays;
const expectSameFile = (bytes, file) => expect(Buffer.compare(bytes, readFileSync(file))).toBe(0);

describe(".trees to .tsz and back", () => {
  const files = STATES.filter(({ model }) => model !== "four-chromosomes");

  test.each(files)("gives the same file for $model of SLiM $release", async ({ folder }) => {
    const file = join(folder, "state.trees");
    expectSameFile(await bytesAs("trees", await bytesAs("tsz", file)), file);
  });

  test("an archive is a folder of .tsz files", async () => {
    const path = scratch();
    const archive = fixture("states/four-chromosomes/5.2/state.trees");
    await convert(archive, path("a.tsz"));
    await convert(path("a.tsz"), path("b.trees"));
    expect(readdirSync(path("a.tsz"))).toEqual(
      readdirSync(archive).map((name) => name.replace(".trees", ".tsz")),
    );
    for (const name of readdirSync(archive))
      expectSameFile(readFileSync(path(`b.trees/${name}`)), join(archive, name));
    expect(await vcfText(path("a.tsz"))).toBe(await vcfText(archive));
  });

  test("keeps wide offsets, negative zero, unknown times and columns of several chunks", async () => {
    const file = scratch()("odd.trees");
    const arrays = await arraysOf(TREES);
    const rows = 1_200_000;
    arrays.set("nodes/metadata_offset", BigUint64Array.from(arrays.get("nodes/metadata_offset"), BigInt));
    arrays.get("edges/left")[0] = -0;
    new BigUint64Array(arrays.get("mutations/time").buffer).fill(0x7ff874736b697421n);
    arrays.set(
      "populations/metadata",
      new Uint8Array(rows).map((_, i) => i),
    );
    arrays.set(
      "populations/metadata_offset",
      new Uint32Array(rows + 1).map((_, i) => i),
    );
    await withDestinations(undefined, async (open) => writeKastore(arrays, await open(file).file()));
    const zip = await bytesAs("tsz", file);
    expect(Object.keys(await plainFiles(zip))).toContain("populations/metadata_offset/1");
    expectSameFile(await bytesAs("trees", zip), file);
  });

  test("a population without a genealogy can be written as .tsz", async () => {
    const file = fixture("states/sex-x/5.2/state.bin");
    expect(await vcfText(await bytesAs("tsz", file))).toBe(await vcfText(await bytesAs("trees", file)));
  });

  test("a zip of VCF Zarr that comes through a pipe is converted, not repacked", async () => {
    const zip = await bytesAs("vcz", fixture("inputs/clean.vcf"));
    const trees = await bytesAs("trees", Readable.from([zip]));
    expect(body(await vcfText(trees))).toEqual(
      body(await vcfText(await bytesAs("trees", fixture("inputs/clean.vcf")))),
    );
  });
});

describe("files that tszip wrote", () => {
  const decoded = async (release) => arraysOf(await bytesAs("trees", fixture(`zarr/tszip-${release}.tsz`)));

  test.each(["0.2.5", "0.3.1"])("release %s gives every column", async (release) => {
    const [found, expected] = [await decoded(release), await arraysOf(TREES)];
    for (const arrays of [found, expected]) arrays.delete("uuid");
    expect(Object.fromEntries(found)).toEqual(Object.fromEntries(expected));
  });

  test("release 0.1.0 gives every column that it stores, and indexes", async () => {
    const [found, expected] = [await decoded("0.1.0"), await arraysOf(TREES)];
    const stored = [...expected.keys()].filter(
      (key) => /^(nodes|edges|sites|mutations|indexes)\/(?!.*schema)/.test(key) && key !== "mutations/time",
    );
    expect(stored.length).toBeGreaterThan(25);
    for (const key of stored) expect(found.get(key), key).toEqual(expected.get(key));
  });
});

describe("a damaged .tsz", () => {
  const reshape = (change) => (files) =>
    editEntry(files, "nodes/time/.zarray", (array) => Object.assign(array, change));

  test.each([
    ["a missing chunk", (files) => delete files["edges/child/0"], /edges\/child: chunk 0 is missing/],
    ["a missing column", (files) => delete files["edges/child/.zarray"], /edges\/child is missing/],
    [
      "an index past the coordinates",
      (files) => editEntry(files, "coordinates/.zarray", (array) => array.shape.fill(2)),
      /past the end of the coordinates/,
    ],
    [
      "a later version",
      (files) => editEntry(files, ".zattrs", (all) => all.format_version.fill(2)),
      /version 1/,
    ],
    ["a column of another length", reshape({ shape: [3] }), /nodes\/time has 3 values/],
    [
      "a huge column of absent chunks",
      (files) => {
        editEntry(files, ".zattrs", (all) => delete all.source);
        reshape({ shape: [1e13] })(files);
      },
      /far beyond what the store holds/,
    ],
  ])("%s is refused", async (_, damage, message) => {
    const files = await plainFiles(await bytesAs("tsz", TREES));
    damage(files);
    await expect(vcfText(zipped(files))).rejects.toThrow(message);
  });
});

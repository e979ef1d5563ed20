import { rmSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { convert } from "../../src/index.js";
import { scratch } from "../support/files.js";
import { body, chunkNames, gridVcf, readJson, vcfText } from "./support.js";

// A chunk that is missing from one of our stores is an error, so whatever succeeds here has not read it.

const VCF = gridVcf(2100, 1100, (site, i) => ((site + 3 * i) % 11 ? "0|0" : i % 2 ? "1|0" : "./1"));

async function storeWithout(isUnneeded) {
  const store = scratch()("grid.vcz");
  await convert(VCF, store);
  expect(readJson(store, "call_genotype/.zarray").chunks).toEqual([1000, 560, 2]);
  const arrays = chunkNames(store, "").filter((name) => /^(call|variant)_/.test(name));
  for (const array of arrays) {
    for (const name of chunkNames(store, array))
      if (isUnneeded(array, ...name.split(".").map(Number))) rmSync(join(store, array, name));
  }
  await expect(vcfText(store)).rejects.toThrow(/chunk .* is missing/);
  return store;
}

const expectSameAsVcf = async (store, options) =>
  expect(body(await vcfText(store, options)).join() === body(await vcfText(VCF, options)).join()).toBe(true);

test("--region and --samples read only the chunks that hold both", async () => {
  const store = await storeWithout(
    (array, band, column) => band !== 1 || (array.startsWith("call") && column !== 1),
  );
  await expectSameAsVcf(store, { region: "1:10001-10500", samples: ["s1099", "s560", "s700"] });
  await expect(vcfText(store, { region: "1:9991-10500", samples: ["s560"] })).rejects.toThrow(/missing/);
  await expect(vcfText(store, { region: "1:10001-10500", samples: ["s559"] })).rejects.toThrow(/missing/);
});

test("without an index, only contigs and positions are read outside the region", async () => {
  const store = await storeWithout((array, band) => band !== 2 && !/^variant_(contig|position)$/.test(array));
  rmSync(join(store, "region_index"), { recursive: true });
  await expectSameAsVcf(store, { region: "2" });
  await expect(vcfText(store, { region: "chr2" })).rejects.toThrow(/no chromosome "chr2"; the file has 1, 2/);
  await expect(vcfText(store, { region: "2", samples: ["nobody"] })).rejects.toThrow(/no sample nobody/);
});

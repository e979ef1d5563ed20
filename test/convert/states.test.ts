import { existsSync, readFileSync, statSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { convert } from "../../src/index.js";
import { STATES, scratch } from "../support/files.js";
import { runPeer, SLIM } from "../support/peers.js";
import { mutationsOf, readTruth } from "../support/truth.js";
import { asVcf } from "../support/vcf.js";

const POPULATIONS = ["txt", "bin", "trees"];
const RELEASES = { 4: "4.3", 5: "5.2" };
const dominance = { m1: 0.5, m4: 0.25 };

describe.each(STATES)("$model as SLiM $release wrote it", ({ folder }) => {
  const truth = readTruth(`${folder}/truth.tsv`);
  const sources = [...POPULATIONS, "vcf"]
    .map((extension) => `${folder}/state.${extension}`)
    .filter(existsSync);

  test("gives the true mutations and carriers, directly and after a stop in each format", async () => {
    const path = scratch();
    for (const source of sources) {
      expect(mutationsOf(await asVcf(source)), source).toEqual(truth.mutations);
      for (const extension of [...POPULATIONS, "tsz", "vcz"]) {
        await convert(source, path(`stop.${extension}`), { strict: true });
        expect(mutationsOf(await asVcf(path(`stop.${extension}`))), `${source} to ${extension}`).toEqual(
          truth.mutations,
        );
      }
    }
  });

  for (const slim of [4, 5]) {
    const script = `${folder}/../${RELEASES[slim]}/load.slim`;
    if (!existsSync(script)) continue;
    test.skipIf(!SLIM[slim])(`loads in SLiM ${slim} from each format, in each format`, async () => {
      const path = scratch();
      const last = /initializeGenomicElement\(g1, 0, (\d+)\)/.exec(readFileSync(script, "utf8"))[1];
      const length = statSync(`${folder}/state.trees`).isDirectory() ? undefined : Number(last) + 1;
      for (const from of POPULATIONS) {
        for (const to of POPULATIONS) {
          await convert(`${folder}/state.${from}`, path(`out.${to}`), { slim, length, dominance });
          runPeer(SLIM[slim], [
            "-d",
            `IN='${path(`out.${to}`)}'`,
            "-d",
            `OUT='${path("found.tsv")}'`,
            script,
          ]);
          expect(readTruth(path("found.tsv")), `${from} to ${to}`).toEqual(truth);
        }
      }
    });
  }
});

import { copyFileSync, existsSync, readFileSync, writeFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { convert } from "../../src/index.js";
import { STATES, scratch } from "../support/files.js";
import { onPath, runPeer } from "../support/peers.js";
import { asVcf, briefly, changeOf, makeVcf, parseVcf } from "../support/vcf.js";

const [bcftools, plink2, tabix] = ["bcftools", "plink2", "tabix"].map(onPath);
const EAGLE = "/usr/share/doc/bio-eagle/examples/phased.vcf.gz";
const query = (path) => runPeer(bcftools, ["query", "-f", "%POS[ %GT]\n", path]);

describe.each(STATES.filter(({ release }) => release !== "3.7.1"))(
  "our VCF of $model $release",
  ({ folder }) => {
    const sources = ["bin", "trees", "vcf"]
      .map((extension) => `${folder}/state.${extension}`)
      .filter(existsSync);

    test.skipIf(!bcftools)("is read, turned into BCF and indexed by bcftools", async () => {
      const path = scratch();
      for (const source of sources) {
        await convert(source, path("out.vcf.gz"));
        runPeer(bcftools, ["view", "-Ob", "-o", path("out.bcf"), path("out.vcf.gz")]);
        runPeer(bcftools, ["index", "-f", path("out.vcf.gz")]);
        expect(briefly(parseVcf(runPeer(bcftools, ["view", path("out.bcf")])))).toEqual(
          briefly(await asVcf(source)),
        );
      }
    });

    test.skipIf(!plink2)("is imported by plink2", async () => {
      const path = scratch();
      for (const collapse of [false, true]) {
        await convert(sources[0], path("out.vcf"), { collapse });
        const count = parseVcf(readFileSync(path("out.vcf"))).records.length;
        const log = runPeer(plink2, [
          "--vcf",
          path("out.vcf"),
          "--allow-extra-chr",
          "--make-pgen",
          "--out",
          path("p"),
        ]);
        expect(log).toContain(`${count} variants`);
      }
    });
  },
);

describe.skipIf(!bcftools || !existsSync(EAGLE))("1000 Genomes data", () => {
  test.each(["vcf.gz", "ms", "txt", "bin", "trees", "tsz", "vcz", "vcz.zip"])(
    "comes back from .%s with identical genotypes",
    async (extension) => {
      const path = scratch();
      const length = 48_129_895;
      await convert(EAGLE, path(`stop.${extension}`), { length, strict: true });
      await convert(path(`stop.${extension}`), path("back.vcf"), { length });
      expect(query(path("back.vcf")) === query(EAGLE)).toBe(true);
    },
  );
});

describe.skipIf(!tabix || !bcftools)("--region", () => {
  const calls = (i) =>
    Array.from({ length: 40 }, (_, s) => `${(i * s) % 2}|${Number((i + s) % 7 === 0)}`).join(" ");
  const rowsOn = (chrom) => Array.from({ length: 3000 }, (_, i) => `${chrom} ${1 + 100 * i} A G ${calls(i)}`);
  const rows = ["chr1", "chr2", "chr3"].flatMap(rowsOn);
  const wanted = rowsOn("chr2").slice(1000, 2001);

  async function indexed(path, kind) {
    await convert(path("plain.vcf", makeVcf(rows)), path("in.vcf.gz"));
    runPeer(tabix, [...(kind === "csi" ? ["--csi"] : []), "-p", "vcf", path("in.vcf.gz")]);
    return path("in.vcf.gz");
  }

  test.each(["tbi", "csi"])("goes through a .%s index, without reading the rest", async (kind) => {
    const file = await indexed(scratch(), kind);
    const options = { region: "chr2:100001-200001" };
    const region = await asVcf(file, options);
    expect(briefly(region)).toEqual(wanted);
    expect(briefly(await asVcf(file, { region: "chr3" }))).toEqual(rowsOn("chr3"));
    // Without its last blocks the file is refused, unless the index spares us from going there.
    writeFileSync(file, readFileSync(file).subarray(0, -200));
    expect(briefly(await asVcf(file, { region: "chr1:1-101" }))).toEqual(rows.slice(0, 2));
    await expect(asVcf(file)).rejects.toThrow(/truncated/);
  });

  test("ignores the index of another file, and says so", async () => {
    const path = scratch();
    const file = await indexed(path, "tbi");
    await convert(path("other.vcf", makeVcf(rows.slice(777))), path("other.vcf.gz"));
    copyFileSync(`${file}.tbi`, path("other.vcf.gz.tbi"));
    const region = await asVcf(path("other.vcf.gz"), { region: "chr2:100001-200001" });
    expect(briefly(region)).toEqual(wanted);
    expect(changeOf(region, "index-unusable")).toBeDefined();
  });
});

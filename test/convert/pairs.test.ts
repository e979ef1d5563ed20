import fc from "fast-check";
import { expect, test } from "vitest";
import { convertToBytes } from "../../src/index.js";
import { alleles, asVcf, bytes, makeVcf, parseVcf } from "../support/vcf.js";

const FORMATS = ["vcf", "vcf.gz", "ms", "full", "full-binary", "trees", "tsz", "vcz.zip"];
const LENGTH = 60;

const mutation = (individuals) =>
  fc.record({
    position: fc.integer({ min: 1, max: LENGTH }),
    type: fc.constantFrom(1, 4),
    selection: fc.float({ min: -1, max: 1, noNaN: true }),
    slots: fc
      .array(fc.constantFrom(0, 0, 1), { minLength: 2 * individuals, maxLength: 2 * individuals })
      .filter((slots) => slots.includes(1)),
  });

/** A SLiM population of two subpopulations as VCF text, with stacked mutations and ids past 2^53. */
const population = fc.integer({ min: 4, max: 40 }).chain((individuals) =>
  fc.array(mutation(individuals), { minLength: 1, maxLength: 45 }).map((mutations) => {
    const samples = Array.from({ length: individuals }, (_, i) => (i < 2 ? `p1:i${i}` : `p5:i${i - 2}`));
    const rows = mutations
      .sort((a, b) => a.position - b.position)
      .map(({ position, type, selection, slots }, m) => {
        const calls = samples.map((_, i) => `${slots[2 * i]}|${slots[2 * i + 1]}`).join(" ");
        return `A ${position} A T ${calls} INFO=MID=${2n ** 60n + BigInt(m)};S=${selection + 0};DOM=0.5;PO=5;TO=1;MT=${type}`;
      });
    return makeVcf(rows, { samples, meta: ["##source=SLiM", `##contig=<ID=A,length=${LENGTH}>`] });
  }),
);

const describe = (vcf, withFacts) =>
  alleles(vcf)
    .map(
      ({ record: { pos, info }, carriers }) =>
        `${pos} ${carriers} ${withFacts ? [info.MID, Math.fround(info.S), info.MT, info.PO] : ""}`,
    )
    .sort();

test.each(FORMATS.flatMap((first) => FORMATS.map((second) => [first, second])))(
  "random populations survive %s then %s",
  async (first, second) => {
    const property = fc.asyncProperty(
      population,
      fc.constantFrom(4, 5),
      fc.constantFrom(1, 2 ** 30),
      async (text, slim, memory) => {
        let content = bytes(text);
        for (const to of [first, second])
          content = (await convertToBytes(content, { to, slim, memory, length: LENGTH, strict: true })).bytes;
        const [before, after] = [parseVcf(text), await asVcf(content, { length: LENGTH })];
        const keepsFacts = first !== "ms" && second !== "ms";
        expect(describe(after, keepsFacts)).toEqual(describe(before, keepsFacts));
        if (keepsFacts) expect(after.samples).toEqual(before.samples);
      },
    );
    await fc.assert(property, { seed: 8 * FORMATS.indexOf(first) + FORMATS.indexOf(second), numRuns: 4 });
  },
);

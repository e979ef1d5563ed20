import { expect, test } from "vitest";
import { fixture } from "../support/files.js";
import { asVcf, briefly, changeOf, makeVcf } from "../support/vcf.js";

const SLIM = ["##source=SLiM"];
const NUCLEOTIDES = [...SLIM, '##INFO=<ID=NONNUC,Number=0,Type=Flag,Description="Non-nucleotide-based">'];
const collapsed = (rows, meta = []) => asVcf(makeVcf(rows, { meta }), { collapse: true });

test("mutations to one base merge, and those back to REF vanish", async () => {
  const vcf = await collapsed(
    ["A 5 A T,C,T,A 1|2 3|4 INFO=MID=0,1,2,3", "A 6 C C 0|1 0|0 INFO=MID=4"],
    NUCLEOTIDES,
  );
  expect(briefly(vcf)).toEqual(["A 5 A T,C 1|2 1|0", "A 6 C . 0|0 0|0"]);
  expect(changeOf(vcf, "collapsed").count).toBe(3);
});

test("stacked plain mutations become alleles, the newest on top", async () => {
  const vcf = await collapsed(["A 5 A T 0|1 0|0 INFO=MID=9", "A 5 A T 1|1 1|0 INFO=MID=2"], SLIM);
  expect(briefly(vcf)).toEqual(["A 5 A T,C 1|2 1|0"]);
  expect(vcf.records[0].info.MID).toBe("2,9");
});

test("a fourth plain mutation shares the last base, which --strict refuses", async () => {
  const rows = ["1|0 0|0", "0|1 0|0", "0|0 1|0", "0|0 0|1"].map(
    (calls, id) => `A 5 A T ${calls} INFO=MID=${id}`,
  );
  expect(briefly(await collapsed(rows, SLIM))).toEqual(["A 5 A T,C,G 1|2 3|3"]);
  await expect(asVcf(makeVcf(rows, { meta: SLIM }), { collapse: true, strict: true })).rejects.toThrow(
    /share an allele/,
  );
});

test("a caller's split records are joined against the longest REF", async () => {
  const vcf = await collapsed(["1 5 A G 1|0 ./. 0|0", "1 5 AT A 0|1 1/1 .|0"]);
  expect(briefly(vcf)).toEqual(["1 5 AT GT,A 1|2 2/2 .|0"]);
});

test.each(["nucleotide", "wf-two-pops"])(
  "the %s state gets one legal record for each position",
  async (model) => {
    const { records } = await asVcf(fixture("states", model, "5.2/state.bin"), { collapse: true });
    expect(new Set(records.map(({ pos }) => pos)).size).toBe(records.length);
    for (const { ref, alt } of records.filter((record) => record.alt !== ".")) {
      expect(`${ref},${alt}`).toMatch(/^(?!.*([ACGT]).*\1)[ACGT](,[ACGT])+$/);
    }
  },
);

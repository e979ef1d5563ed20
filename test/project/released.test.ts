import { readdirSync } from "node:fs";
import { expect, test } from "vitest";
import { fixture } from "../support/files.js";
import { mutationsOf, readTruth } from "../support/truth.js";
import { asVcf, briefly } from "../support/vcf.js";

// What each release wrote must open in every later one. Add a folder for each; never rewrite one.

const files = readdirSync(fixture("released")).flatMap((release) =>
  readdirSync(fixture("released", release)).map((name) => [release, name]),
);

test.each(files)("release %s's %s still opens", async (release, name) => {
  const vcf = await asVcf(fixture("released", release, name));
  const [source] = name.split(".");
  if (source === "three-alleles") {
    const withoutContig = (each) => briefly(each).map((row) => row.replace(/^\S+/, ""));
    expect(withoutContig(vcf)).toEqual(withoutContig(await asVcf(fixture("inputs/three-alleles.vcf"))));
  } else expect(mutationsOf(vcf)).toEqual(readTruth(fixture("states", source, "5.2/truth.tsv")).mutations);
});

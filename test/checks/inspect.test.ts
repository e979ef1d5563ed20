import { existsSync, readFileSync } from "node:fs";
import { pathToFileURL } from "node:url";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { convertToBytes, inspect } from "../../src/index.js";
import { fixture, scratch, slimbridge } from "../support/files.js";
import { onPath, pythonWith, runPeer } from "../support/peers.js";
import { vcf } from "./support.js";

const python = pythonWith("tskit", "msprime");
const chromium = process.env.CHROMIUM ?? onPath("chromium") ?? onPath("google-chrome");
const close = (value) => expect.closeTo(value, 9);

/** By comparing every pair. A site is a list of alleles, with "." for a missing one. */
function naiveDiversity(sites) {
  const sums = { segregatingSites: 0, pi: 0, theta: 0 };
  for (const alleles of sites.map((site) => site.filter((allele) => allele !== "."))) {
    if (alleles.length < 2) continue;
    const pairs = alleles.flatMap((a, i) => alleles.slice(0, i).map((b) => a !== b));
    const others = new Set(alleles).size - 1;
    sums.segregatingSites += others;
    sums.pi += pairs.filter(Boolean).length / pairs.length;
    sums.theta += others / alleles.slice(1).reduce((sum, _, k) => sum + 1 / (k + 1), 0);
  }
  return { segregatingSites: sums.segregatingSites, pi: close(sums.pi), theta: close(sums.theta) };
}

test("diversity equals the pair-by-pair count, in all and by subpopulation", async () => {
  const allele = fc.constantFrom("0", "0", "0", "1", "1", "2", ".");
  const cases = fc
    .integer({ min: 2, max: 24 })
    .chain((size) =>
      fc.array(fc.array(allele, { minLength: 2 * size, maxLength: 2 * size }), { minLength: 1 }),
    );
  const property = fc.asyncProperty(cases, async (sites) => {
    const names = Array.from({ length: sites[0].length / 2 }, (_, i) => `p${i % 2}:i${i >> 1}`);
    const records = sites.map(
      (site, s) =>
        `1 ${7 * s + 1} A C,G ${names.map((_, i) => `${site[2 * i]}|${site[2 * i + 1]}`).join(" ")}`,
    );
    const summary = await inspect(vcf(names, records));
    const ofFirst = sites.map((site) => site.filter((_, slot) => slot % 4 < 2));
    expect(summary.diversity).toEqual(naiveDiversity(sites));
    expect(summary.subpopulations[0].diversity).toEqual(naiveDiversity(ofFirst));
    const { windows } = summary.chromosomes[0];
    expect(windows.reduce((sum, { pi }) => sum + pi, 0)).toEqual(naiveDiversity(sites).pi);
    expect(windows.reduce((sum, { mutations }) => sum + mutations, 0)).toBe(2 * sites.length);
  });
  await fc.assert(property, { seed: 1, numRuns: 40 });
});

const TSKIT_STATISTICS = `
import json, sys, msprime, tskit
demography = msprime.Demography.island_model([500, 500], 0.01)
made = msprime.sim_ancestry({0: 20, 1: 7}, demography=demography, sequence_length=3000, recombination_rate=1e-6, random_seed=1)
msprime.sim_mutations(made, rate=2e-5, random_seed=1).dump(sys.argv[1])
msprime.sim_mutations(made, rate=2e-5, discrete_genome=False, random_seed=1).dump(sys.argv[2])
def figures(ts, nodes):
    harmonic = sum(1 / k for k in range(1, len(nodes)))
    return [float(ts.diversity(nodes)), float(ts.segregating_sites(nodes)) / harmonic]
def describe(ts):
    groups = [ts.samples(population=p.id) for p in ts.populations()]
    return [figures(ts, nodes) for nodes in [ts.samples(), *groups] if len(nodes)]
print(json.dumps([describe(tskit.load(path)) for path in sys.argv[1:]]))
`;

test.skipIf(!python)(
  "pi and theta are tskit's, with repeated, stacked and continuous positions",
  async () => {
    const files = [
      scratch()("discrete.trees"),
      scratch()("continuous.trees"),
      fixture("states/wf-two-pops/5.2/state.trees"),
    ];
    const expected = JSON.parse(runPeer(python, ["-c", TSKIT_STATISTICS, ...files]));
    for (const [i, file] of files.entries()) {
      const summary = await inspect(file);
      const found = [summary, ...summary.subpopulations].map(({ diversity }) => [
        diversity.piPerBase,
        diversity.thetaPerBase,
      ]);
      expect(found).toEqual(expected[i].map((pair) => pair.map(close)));
    }
  },
);

test("every format of one state gives the same figures", async () => {
  const state = fixture("states/four-chromosomes/5.2/state");
  const figures = ({ individuals, diversity: { pi, theta }, spectrum }) => [
    individuals,
    pi.toFixed(9),
    theta.toFixed(9),
    spectrum.classes,
  ];
  const expected = figures(await inspect(`${state}.txt`));
  for (const kind of ["bin", "trees", "vcf"])
    expect(figures(await inspect(`${state}.${kind}`))).toEqual(expected);
  for (const to of ["vcf.gz", "vcz.zip"])
    expect(figures(await inspect((await convertToBytes(`${state}.bin`, { to })).bytes))).toEqual(expected);
});

test("the spectrum counts carriers, with lost and fixed alleles at its ends", async () => {
  const { spectrum } = await inspect(
    vcf(["a", "b"], ["1 1 A C 0|0 0|0", "1 2 A C,G 0|1 2|2", "1 3 A C 1|1 1", "1 4 A C 0|1 0|0"]),
  );
  expect(spectrum.counts).toEqual([1, 2, 1, 0, 1]);
});

test("a spatial nonWF population shows its ages, places and mutation types", async () => {
  const summary = await inspect(fixture("states/nonwf-spatial/5.2/state.bin"));
  const total = (bins) => bins.reduce((sum, { count }) => sum + count, 0);
  expect([total(summary.ages), summary.places.length]).toEqual([summary.individuals, summary.individuals]);
  for (const { mutations, selection } of summary.mutationTypes) {
    expect(total(selection.bins)).toBe(mutations);
    expect(selection.bins[0].from).toBeLessThanOrEqual(selection.least);
    expect(selection.bins.at(-1).to).toBeGreaterThanOrEqual(selection.most);
  }
});

describe("files that need flags to be converted", () => {
  test("replicates of MS without a length", async () => {
    const file = fixture("inputs/replicates.ms");
    expect(await inspect(file)).toMatchObject({
      replicate: 1,
      replicates: 2,
      mutations: 2,
      chromosomes: [{ length: undefined }],
    });
    expect((await inspect(file, { replicate: 2, length: 100 })).diversity.piPerBase).toEqual(
      close(8 / 15 / 100),
    );
    await expect(inspect(file, { replicate: 3 })).rejects.toThrow("from 1 to 2");
  });

  test("an odd number of MS rows", async () => {
    expect((await inspect(Buffer.from("//\nsegsites: 1\npositions: 0.5\n1\n0\n0\n"))).individuals).toBe(3);
  });

  test("missing and unphased calls, and indels", async () => {
    const { calls } = await inspect(
      vcf(["a", "b"], ["1 1 A C ./. 0|1", "1 5 AT A,CT 0/1 .|2", "1 9 A C .|. 0|1"]),
    );
    expect(calls).toMatchObject({ records: 3, multiallelicRecords: 1, nonSnpAlleles: 1, missingCalls: 3 });
    expect(calls.missingBySample).toEqual([
      { name: "a", calls: 2 },
      { name: "b", calls: 1 },
    ]);
  });

  test("sites only", async () => {
    const summary = await inspect(vcf([], ["1 1 A C ; AC=1;AN=4", "1 2 A C ; AF=0.5"]));
    expect(summary).toMatchObject({
      individuals: 0,
      mutations: 2,
      diversity: { pi: 0.5 },
      spectrum: { counts: [0, 1, 0, 0, 0] },
    });
  });
});

describe("the page", () => {
  const HOSTILE = `</title><img/src=x/onerror=document.title=1>"'&amp;`;

  async function pageWithHostileNames() {
    const path = scratch();
    const input = path(
      "<b>in.vcf",
      vcf([HOSTILE, "b"], [`${HOSTILE} 1 A C ./. 0|1`, `${HOSTILE} 90 A C 0|1 0|1`]),
    );
    await inspect(input, { html: path("page.html") });
    return path;
  }

  test("keeps names as text, and refers to nothing outside itself", async () => {
    const page = readFileSync((await pageWithHostileNames())("page.html"), "utf8");
    expect(page).not.toMatch(/<(img|b|script|link)\b|https?:|url\(|NaN|undefined/);
    expect(page).toMatch("&#60;img/src=x");
  });

  test.skipIf(!chromium)("is built by Chromium with its charts and without the names' elements", async () => {
    const path = await pageWithHostileNames();
    const quiet = ["gpu", "quic", "background-networking", "component-update", "sync"].map(
      (name) => `--disable-${name}`,
    );
    const flags = [
      "--headless",
      "--no-first-run",
      ...quiet,
      ...(process.getuid?.() === 0 ? ["--no-sandbox"] : []),
    ];
    const dom = runPeer(chromium, [
      ...flags,
      `--user-data-dir=${path("profile")}`,
      "--dump-dom",
      pathToFileURL(path("page.html")).href,
    ]);
    expect(dom).toMatch("<h1>&lt;b&gt;in.vcf</h1>");
    expect(dom.match(/<svg /g)).toHaveLength(4);
    expect(dom.replace(/"[^"]*"/g, "")).not.toMatch("<img");
  });

  test.each([
    ["states/nonwf-spatial/4.3/state.bin", ["Ages", "Map", "Selection coefficients"]],
    ["full/no-genetics/state-5.bin", ["Subpopulation"]],
    ["ms/structured.ms", ["fraction of the locus", "p2"]],
    ["inputs/sites-only.vcf", ["no samples"]],
  ])("of %s has its own parts and only real numbers", async (name, parts) => {
    const html = scratch()("page.html");
    await inspect(fixture(name), { html });
    const page = readFileSync(html, "utf8");
    for (const part of parts) expect(page).toMatch(part);
    expect(page).not.toMatch(/NaN|undefined|Infinity/);
  });

  test("never replaces the input, and is not left behind by a failure", async () => {
    const path = scratch();
    const input = path("in.vcf", vcf(["a"], ["1 1 A C 0|7"]));
    await expect(inspect(input, { html: input })).rejects.toThrow("same as an input");
    await expect(inspect(input, { html: path("page.html") })).rejects.toThrow("line 3");
    expect(existsSync(path("page.html"))).toBe(false);
  });
});

test("the command prints the spectrum, or JSON", () => {
  const input = readFileSync(fixture("inputs/clean.vcf"));
  expect(slimbridge(["inspect", "-"], { input }).stdout).toMatch(/Individuals +3\n.*Frequency spectrum.*█/s);
  expect(JSON.parse(slimbridge(["inspect", "-", "--json"], { input }).stdout)).toMatchObject({
    format: "vcf",
    mutations: 2,
  });
});

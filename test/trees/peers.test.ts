import { describe, expect, test } from "vitest";
import { convert } from "../../src/index.js";
import { fixture, scratch } from "../support/files.js";
import { pythonWith, runPeer, SLIM } from "../support/peers.js";
import { callsOf, headerOf, problemsOf, state } from "./helpers.js";

const python = pythonWith("tskit", "msprime", "pyslim");
const inTrees = (name) => fixture("trees", `${name}.trees`);
const segregating = (calls) => calls.filter((call) => / \d*0\d*$/.test(call));
const withoutAlleles = (calls) => calls.map((call) => call.replace(/ \S+/, "")).sort();

/** A script that loads the file, saves a VCF, runs on with mutations and simplification, and saves the trees. */
function scriptFor({ chromosomes: [{ length, type }], nucleotideBased, tick }, slim) {
  const vcf = slim === 5 ? "outputIndividualsToVCF" : "genomes.outputVCF";
  const everyone = `sim.subpopulations.individuals${type === "-Y" ? '[p1.individuals.sex == "M"]' : ""}`;
  return `initialize() {
    initializeSLiMOptions(nucleotideBased=${nucleotideBased ? "T" : "F"});
    initializeTreeSeq(simplificationInterval=4, runCrosschecks=T);
    ${{ A: "", X: 'initializeSex("X");', "-Y": 'initializeSex("Y");' }[type]}
    ${nucleotideBased ? `initializeAncestralNucleotides(randomNucleotides(${length}));` : "initializeMutationRate(1e-3);"}
    initializeMutationType${nucleotideBased ? "Nuc" : ""}("m1", 0.5, "f", 0.0);
    initializeMutationType("m4", 0.25, "f", 0.0);
    initializeGenomicElementType("g1", m1, 1.0${nucleotideBased ? ", mmJukesCantor(3e-4)" : ""});
    initializeGenomicElement(g1, 0, ${length - 1});
    initializeRecombinationRate(1e-4);
  }
  1 late() { sim.readFromPopulationFile("in.trees"); ${everyone}.${vcf}("loaded.vcf"); }
  ${tick + 10} late() { sim.treeSeqOutput("later.trees"); ${everyone}.${vcf}("later.vcf"); }`;
}

describe.each([4, 5])("SLiM %d", (slim) => {
  test.skipIf(!SLIM[slim]).each([
    ["msprime", inTrees("msprime"), {}],
    ["msprime with nucleotides", inTrees("msprime"), { nucleotides: true }],
    ["continuous positions", inTrees("continuous"), {}],
    ["missing data", inTrees("isolated"), {}],
    ["overlaid bases", inTrees("overlaid-bases"), {}],
    ["mutations on null genomes", inTrees("overlaid-nulls"), {}],
    ["an X from SLiM 4", state("sex-x/4.3"), {}],
    ["an X from SLiM 5", state("sex-x/5.2"), {}],
    ["a subset", state("wf-two-pops/3.7.1"), { samples: ["p1:i4", "p1:i0", "p3:i2", "p3:i1"] }],
    ["genotypes alone", fixture("states/nucleotide/5.2/state.bin"), {}],
  ])("loads %s, runs on and saves what we read again", async (_, input, options) => {
    const path = scratch();
    await convert(input, path("in.trees"), { slim, tick: 80, ...options });
    const header = await headerOf(path("in.trees"));
    runPeer(SLIM[slim], ["-s", "1", path("run.slim", scriptFor(header, slim))], { cwd: path() });
    // Only a nucleotide-based model has alleles to show.
    const seen = async (name) => {
      const calls = segregating(await callsOf(path(name)));
      return header.nucleotideBased ? calls : withoutAlleles(calls);
    };
    expect((await seen("loaded.vcf")).length).toBeGreaterThan(5);
    expect(await seen("in.trees")).toEqual(await seen("loaded.vcf"));
    expect(await problemsOf(path("later.trees"))).toEqual([]);
    if (!options.nucleotides) expect(await seen("later.trees")).toEqual(await seen("later.vcf"));
  });
});

test.skipIf(!python)(
  "tskit decodes every row, and pyslim recapitates",
  async () => {
    const path = scratch();
    const inputs = [
      fixture("states/wf-two-pops/5.2/state.bin"),
      fixture("states/sex-x/4.3/state.txt"),
      state("sex-x/4.3"),
      state("wf-two-pops/5.2"),
    ];
    for (const [k, input] of [inTrees("msprime"), ...inputs].entries())
      for (const slim of [4, 5]) await convert(input, path(`${k}-${slim}.trees`), { slim });
    const script = `
import glob, pyslim, tskit, warnings
warnings.simplefilter("ignore")
for name in sorted(glob.glob("*.trees")):
    ts = tskit.load(name)
    [row.metadata for rows in (ts.nodes(), ts.individuals(), ts.sites(), ts.mutations(), ts.populations()) for row in rows]
    ts = pyslim.update(ts) if name.endswith("4.trees") else ts
    if not name.startswith("0"):
        ts = pyslim.recapitate(ts, ancestral_Ne=20, recombination_rate=1e-5, random_seed=1)
    print(max(tree.num_roots for tree in ts.trees()), end="")`;
    expect(runPeer(python, ["-c", script], { cwd: path() })).toBe("1".repeat(10));
  },
  60_000,
);

import { readFileSync } from "node:fs";
import { alleles } from "./vcf.js";

// `truth.tsv` is what a live SLiM model said it held. Fixed mutations are left out, as only .trees keeps them.

const segregates = (carriers) => carriers.includes("0") && carriers.includes("1");
const describe = (id, position, type, s, subpop, tick, carriers) =>
  `${id} at ${position} m${type} s=${Math.fround(Number(s)).toPrecision(6)} from p${subpop} tick ${tick}: ${carriers}`;

export function readTruth(path) {
  const rows = readFileSync(path, "utf8")
    .split("\n")
    .map((line) => line.split("\t"));
  const individuals = [];
  for (const [kind, ...cells] of rows) {
    if (kind === "individual") individuals.push({ facts: cells.join(" "), haplosomes: [] });
    if (kind === "haplosome" && cells[1] !== "null")
      individuals.at(-1).haplosomes.push([cells[0], cells[1].split(",")]);
  }
  const mutations = rows
    .filter(([kind]) => kind === "mutation")
    .flatMap(([, id, chromosome, position, type, s, , subpop, tick]) => {
      const word = ({ haplosomes }) =>
        haplosomes
          .filter(([name]) => name === chromosome)
          .map(([, ids]) => Number(ids.includes(id)))
          .join("") || "-";
      const carriers = individuals.map(word).join(" ");
      return segregates(carriers) ? [describe(id, position, type, s, subpop, tick, carriers)] : [];
    });
  return {
    tick: rows[0][1],
    individuals: individuals.map(({ facts }) => facts),
    mutations: mutations.sort(),
  };
}

/** A parsed VCF's mutations, in the form of `readTruth`. */
export const mutationsOf = (vcf) =>
  alleles(vcf)
    .filter(({ carriers }) => segregates(carriers))
    .map(({ record, k, carriers }) => {
      const value = (key) => record.info[key]?.split(",")[k];
      return describe(
        value("MID"),
        record.pos - 1,
        value("MT"),
        value("S"),
        value("PO"),
        value("TO"),
        carriers,
      );
    })
    .sort();

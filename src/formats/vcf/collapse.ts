import { countBits, hasBits, rowOf } from "../../model/bits.js";
import {
  carriersOf,
  placeOfSite,
  SITE_MASKS,
  type Sites,
  takeSites,
  type VariantBlock,
} from "../../model/block.js";
import type { Header } from "../../model/header.js";
import { concatMutations, createMutations, takeMutations } from "../../model/mutations.js";
import { BASES } from "../../model/nucleotides.js";
import type { ChangeReport } from "../../model/report.js";

/** One ALT allele of a collapsed record, and the mutations behind it. */
interface Allele {
  text: string;
  rows: number[];
  carriers: Uint32Array;
}

const CHANGES = {
  hidden: "mutations hidden under a newer one at the same position in the same haplosome",
  merged: "mutations that share an allele, or REF, with another at their position",
  nonNucleotide: "non-nucleotide mutations left out at positions that have a nucleotide mutation",
};
type Note = (change: keyof typeof CHANGES, count: number) => void;

const range = (start: number, end: number) => Array.from({ length: end - start }, (_, k) => start + k);

/** Each slot keeps only the last of `rows` that it carries. */
function keepNewest(block: VariantBlock, rows: readonly number[], note: Note): void {
  const taken = new Uint32Array(block.words);
  for (const row of rows.toReversed()) {
    const carriers = carriersOf(block, row);
    if (carriers.some((word, w) => word & taken[w])) note("hidden", 1);
    for (let w = 0; w < taken.length; w++) {
      carriers[w] &= ~taken[w];
      taken[w] |= carriers[w];
    }
  }
}

function mergeByText(block: VariantBlock, ref: string, texts: Map<number, string>, note: Note): Allele[] {
  const alleles = new Map<string, Allele>();
  for (const [row, text] of texts) {
    if (text === ref || alleles.has(text)) note("merged", 1);
    if (text === ref) continue;
    const allele = alleles.get(text) ?? { text, rows: [], carriers: new Uint32Array(block.words) };
    const carriers = carriersOf(block, row);
    for (let w = 0; w < block.words; w++) allele.carriers[w] |= carriers[w];
    allele.rows.push(row);
    alleles.set(text, allele);
  }
  return [...alleles.values()];
}

/** Mutations without bases: the commonest get the three free bases, and any others share the last. */
function inventAlleles(block: VariantBlock, rows: number[], position: number, note: Note) {
  const sequence = block.chromosome.ancestralSequence;
  const ref = sequence ? BASES[sequence.at(position)] : "A";
  const free = [..."TCGA"].filter((base) => base !== ref);
  keepNewest(block, rows, note);
  const count = (row: number) => countBits(carriersOf(block, row));
  const carried = rows.filter((row) => rows.length === 1 || hasBits(carriersOf(block, row)));
  const texts = carried
    .sort((a, b) => count(b) - count(a))
    .map((row, k) => [row, free[Math.min(k, 2)]] as const);
  return { ref, alleles: mergeByText(block, ref, new Map(texts), note) };
}

/** Real alleles: each is lengthened to stand against the longest REF. */
function joinAlleles(block: VariantBlock, sites: Sites, group: readonly number[], note: Note) {
  const ref = group.map((site) => sites.ref[site]).reduce((a, b) => (b.length > a.length ? b : a));
  const texts = new Map<number, string>();
  for (const site of group) {
    const tail = ref.slice(sites.ref[site].length);
    for (const row of range(sites.firstMutation[site], sites.firstMutation[site + 1])) {
      texts.set(row, /^[A-Z]+$/.test(sites.alt[row]) ? sites.alt[row] + tail : sites.alt[row]);
    }
  }
  keepNewest(block, [...texts.keys()], note);
  return { ref, alleles: mergeByText(block, ref, texts, note) };
}

function collapseGroup(
  block: VariantBlock,
  sites: Sites,
  group: number[],
  hasPlaceholders: boolean,
  note: Note,
) {
  const { nucleotide, id } = block.mutations;
  const real = hasPlaceholders ? group.filter((site) => nucleotide[sites.firstMutation[site]] >= 0) : group;
  if (real.length > 0) {
    note("nonNucleotide", group.length - real.length);
    return joinAlleles(block, sites, real, note);
  }
  const rows = range(sites.firstMutation[group[0]], sites.firstMutation[group[group.length - 1] + 1]);
  rows.sort((a, b) => Number(id[a] - id[b]));
  return inventAlleles(block, rows, sites.position[group[0]], note);
}

/** The first record of each position stands for the group; a call is missing if any record's is and no ALT is known. */
function mergeMasks(
  from: Sites,
  groups: readonly number[][],
  to: Sites,
  alleles: readonly Allele[][],
  words: number,
) {
  for (const name of SITE_MASKS) {
    const [source, target] = [from[name], to[name]];
    if (!source || !target) continue;
    groups.forEach((group, site) => {
      const row = rowOf(target, words, site);
      for (let w = 0; w < words; w++) {
        for (const other of group) {
          row[w] =
            name === "absent" ? row[w] & source[other * words + w] : row[w] | source[other * words + w];
        }
        if (name === "missing") for (const { carriers } of alleles[site]) row[w] &= ~carriers[w];
      }
    });
  }
}

/** One record for each position, with distinct ALT alleles that differ from REF. */
export function collapse(block: VariantBlock, sites: Sites, header: Header, report: ChangeReport) {
  const hasPlaceholders = header.source.fromSlim || header.source.format === "ms";
  const groups: number[][] = [];
  for (let site = 0; site < sites.count; site++) {
    if (sites.position[site] === sites.position[site - 1]) groups[groups.length - 1].push(site);
    else groups.push([site]);
  }
  const records = groups.map((group) =>
    collapseGroup(block, sites, group, hasPlaceholders, (change, count) => {
      const note = {
        kind: "altered",
        code: "collapsed",
        message: CHANGES[change],
        flag: "--collapse",
      } as const;
      report.note(
        { ...note, changesData: true },
        count,
        placeOfSite(header.source.file, block, sites, group[0]),
      );
    }),
  );
  const { words } = block;
  const merged = takeSites(
    block,
    sites,
    groups.map(([first]) => first),
    () => false,
  ).sites;
  const alleles = records.map((record) => record.alleles);
  mergeMasks(sites, groups, merged, alleles, words);
  const all = alleles.flat();
  const carriers = new Uint32Array(all.length * words);
  for (const [k, allele] of all.entries()) carriers.set(allele.carriers, k * words);
  records.forEach((record, site) => {
    merged.ref[site] = record.ref;
    merged.firstMutation[site + 1] = merged.firstMutation[site] + record.alleles.length;
    const [first] = groups[site];
    const isUnchanged =
      groups[site].length === 1 &&
      sites.firstMutation[first + 1] - sites.firstMutation[first] === record.alleles.length;
    if (merged.info && !isUnchanged) merged.info[site] = ".";
  });
  merged.alt = all.map(({ text }) => text);
  const mutations = concatMutations(all.map(({ rows }) => factsOf(block, rows)));
  return { ...block, mutations, carriers, sites: merged };
}

/** An allele that stands for several mutations has no single id, type or coefficient. */
function factsOf({ mutations }: VariantBlock, rows: readonly number[]) {
  if (rows.length === 1) return takeMutations(mutations, rows);
  const blank = createMutations(1);
  blank.position[0] = mutations.position[rows[0]];
  blank.nucleotide[0] = mutations.nucleotide[rows[0]];
  return blank;
}

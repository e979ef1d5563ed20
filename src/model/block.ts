import { rowOf } from "./bits.js";
import type { Chromosome } from "./chromosome.js";
import type { Place } from "./errors.js";
import { concatMutations, type Mutations, takeMutations } from "./mutations.js";

/**
 * The records of a source that has alleles: VCF, VCF Zarr, or a tree sequence that SLiM did not make.
 * Each ALT allele is one mutation of the block, and a slot carries at most one mutation of a site.
 */
export interface Sites {
  count: number;
  position: Float64Array;
  /** Site s owns the mutations from `firstMutation[s]` up to `firstMutation[s + 1]`, perhaps none. */
  firstMutation: Int32Array;
  ref: string[];
  /** One for each mutation. */
  alt: string[];
  /** The source's own REF, where a step made another allele the reference. */
  originalRef?: string[];
  /** These four are the text of the VCF column, `.` included. */
  id?: string[];
  quality?: string[];
  filter?: string[];
  info?: string[];
  /** FORMAT and the sample columns as text, kept only for pooled data. */
  pools?: string[];
  /** The line in the source. */
  line?: number[];
  /** A bit row for each site, or undefined if no bit is set: slots whose allele is unknown. */
  missing?: Uint32Array;
  /** Likewise: slots that the call lacks, such as the second of a haploid call. */
  absent?: Uint32Array;
  /** Likewise: the first slot of each two-allele call that is not phased. */
  unphased?: Uint32Array;
}

/**
 * Some thousand mutations of one chromosome. Whoever receives a block owns it and may change it.
 * Neighbouring mutations at one position are never split between blocks.
 */
export interface VariantBlock {
  chromosome: Chromosome;
  mutations: Mutations;
  /** The length of each bit row: `wordsFor(2 * individuals)`. */
  words: number;
  /** A bit row for each mutation, set for the slots that carry it. */
  carriers: Uint32Array;
  sites?: Sites;
}

export const SITE_TEXTS = ["id", "quality", "filter", "info", "pools", "originalRef"] as const;
export const SITE_MASKS = ["missing", "absent", "unphased"] as const;

const BLOCK_BYTES = 2 ** 21;

/** How many rows make a block that is large enough to be quick, yet small however many samples there are. */
export const rowsPerBlock = (words: number): number =>
  Math.max(32, Math.min(4096, Math.floor(BLOCK_BYTES / (4 * Math.max(words, 1)))));

export const carriersOf = (block: VariantBlock, mutation: number): Uint32Array =>
  rowOf(block.carriers, block.words, mutation);

export function placeOfSite(file: string, block: VariantBlock, sites: Sites, site: number): Place {
  const position = sites.position[site] + (block.chromosome.origin ?? 0) + 1;
  return { file, line: sites.line?.[site], item: `${block.chromosome.name}:${position}` };
}

export function takeRows(rows: Uint32Array, words: number, which: ArrayLike<number>): Uint32Array {
  const taken = new Uint32Array(which.length * words);
  for (let i = 0; i < which.length; i++) taken.set(rowOf(rows, words, which[i]), i * words);
  return taken;
}

/** A copy of the given mutations in the given order, without sites. */
export function takeBlockMutations(block: VariantBlock, rows: ArrayLike<number>): VariantBlock {
  const { chromosome, words } = block;
  const carriers = takeRows(block.carriers, words, rows);
  return { chromosome, words, carriers, mutations: takeMutations(block.mutations, rows) };
}

/** A copy of the given sites in the given order, with those of their mutations that `keeps` accepts. */
export function takeSites(
  block: VariantBlock,
  sites: Sites,
  which: readonly number[],
  keeps: (mutation: number, newSite: number) => boolean = () => true,
): VariantBlock & { sites: Sites } {
  const rows: number[] = [];
  const firstMutation = new Int32Array(which.length + 1);
  which.forEach((site, i) => {
    for (let m = sites.firstMutation[site]; m < sites.firstMutation[site + 1]; m++)
      if (keeps(m, i)) rows.push(m);
    firstMutation[i + 1] = rows.length;
  });
  const pick = <T>(column: ArrayLike<T>) => which.map((site) => column[site]);
  const taken: Sites = {
    count: which.length,
    position: Float64Array.from(pick(sites.position)),
    firstMutation,
    ref: pick(sites.ref),
    alt: rows.map((m) => sites.alt[m]),
    line: sites.line && pick(sites.line),
  };
  for (const name of SITE_TEXTS) taken[name] = sites[name] && pick(sites[name]);
  for (const name of SITE_MASKS) taken[name] = sites[name] && takeRows(sites[name], block.words, which);
  return { ...takeBlockMutations(block, rows), sites: taken };
}

function concatRows(parts: readonly { rows?: Uint32Array; count: number }[], words: number): Uint32Array {
  const whole = new Uint32Array(words * parts.reduce((sum, part) => sum + part.count, 0));
  let at = 0;
  for (const { rows, count } of parts) {
    if (rows) whole.set(rows.subarray(0, count * words), at);
    at += count * words;
  }
  return whole;
}

function concatSites(parts: readonly Sites[], words: number): Sites {
  const firstMutation = [0];
  for (const part of parts) {
    const base = firstMutation[firstMutation.length - 1];
    for (let s = 1; s <= part.count; s++) firstMutation.push(base + part.firstMutation[s]);
  }
  const whole: Sites = {
    count: firstMutation.length - 1,
    position: Float64Array.from(parts.flatMap((part) => [...part.position])),
    firstMutation: Int32Array.from(firstMutation),
    ref: parts.flatMap((part) => part.ref),
    alt: parts.flatMap((part) => part.alt),
    line: parts[0].line && parts.flatMap((part) => part.line ?? []),
  };
  for (const name of SITE_TEXTS) whole[name] = parts[0][name] && parts.flatMap((part) => part[name] ?? []);
  for (const name of SITE_MASKS) {
    const masks = parts.map((part) => ({ rows: part[name], count: part.count }));
    if (masks.some(({ rows }) => rows)) whole[name] = concatRows(masks, words);
  }
  return whole;
}

/** Joins one or more blocks of one chromosome from one source. */
export function concatBlocks(blocks: readonly VariantBlock[]): VariantBlock {
  const [{ chromosome, words, sites }] = blocks;
  const carriers = blocks.map((block) => ({ rows: block.carriers, count: block.mutations.count }));
  const allSites = blocks.flatMap((block) => block.sites ?? []);
  return {
    chromosome,
    words,
    mutations: concatMutations(blocks.map((block) => block.mutations)),
    carriers: concatRows(carriers, words),
    sites: sites && concatSites(allSites, words),
  };
}

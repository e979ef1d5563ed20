import type { SlimHeader, SlimIndividual } from "../../../model/dataset.js";
import type { Mutations } from "../../../model/mutations.js";
import type { NucleotideSequence } from "../../../model/nucleotides.js";
import type { Layout } from "../layout.js";
import { recordsOf } from "../roster.js";
import type { FieldWriter } from "./field-writer.js";
import {
  END,
  flagsOf,
  LOGICAL_TAGS,
  MAGIC,
  MUTATION,
  PROBE,
  packedBytes,
  SEXES,
  SUBPOPULATION,
  SUBSTITUTION,
  UNSET_FLOAT_TAG,
  type Version,
  widthsOf,
} from "./format.js";

/** The header and the subpopulations. */
export function writeOpening(out: FieldWriter, header: SlimHeader, layout: Layout, version: Version): void {
  for (const value of [MAGIC, version, 8]) out.i32(value);
  out.f64(PROBE);
  out.i64FromNumber(flagsOf(layout, version));
  for (const value of [...widthsOf(version), header.tick, header.cycle]) out.i32(value);
  if (version < 8) out.i32(layout.dimensions);
  out.i32(END);
  for (const { id, size, maleFraction, tag } of recordsOf(header)) {
    for (const value of [SUBPOPULATION, id, size, maleFraction === undefined ? 0 : 1]) out.i32(value);
    out.f64(maleFraction ?? 0);
    if (layout.tags) out.tag(tag);
  }
  out.i32(END);
}

/** A record of version 8. */
export function writeIndividual(out: FieldWriter, individual: SlimIndividual, layout: Layout): void {
  const { sex, pedigreeId = -1n, place = [], age = 0, tags } = individual;
  out.i8(SEXES.indexOf(sex) - 1);
  if (layout.pedigrees) out.i64(pedigreeId);
  for (const coordinate of place) out.f64(coordinate);
  if (layout.ages) out.i32(age);
  if (!layout.tags) return;
  out.tag(tags?.tag);
  out.f64(tags?.tagF ?? UNSET_FLOAT_TAG);
  for (let k = 0; k < 5; k++) out.i8(LOGICAL_TAGS.indexOf(tags?.tagL[k]));
}

/** What version 7 keeps of an individual in its first genome. */
export function writeFacts(out: FieldWriter, individual: SlimIndividual, layout: Layout): void {
  const { pedigreeId = -1n, place = [], age = 0 } = individual;
  for (const coordinate of place) out.f64(coordinate);
  if (layout.pedigrees) out.i64(pedigreeId);
  if (layout.ages) out.i32(age);
}

/** The fields that mutations and substitutions share. */
function writeCore(out: FieldWriter, mutations: Mutations, m: number, tally: number): void {
  out.i64(mutations.id[m]);
  out.i32(mutations.type[m]);
  out.i64FromNumber(mutations.position[m]);
  out.f32(mutations.selection[m]);
  out.f32(mutations.dominance[m]);
  out.i32(mutations.originSubpopulation[m]);
  out.i32(mutations.originTick[m]);
  out.i32(tally);
}

function writeExtras(out: FieldWriter, mutations: Mutations, m: number, layout: Layout): void {
  if (layout.nucleotides) out.i8(mutations.nucleotide[m]);
  if (layout.tags) out.i64(mutations.tag[m]);
}

/** The records of one block, numbered from `first`. */
export function writeMutations(
  out: FieldWriter,
  mutations: Mutations,
  counts: readonly number[],
  first: number,
  layout: Layout,
): void {
  for (let m = 0; m < counts.length; m++) {
    out.i32(MUTATION);
    out.i32(first + m);
    writeCore(out, mutations, m, counts[m]);
    writeExtras(out, mutations, m, layout);
  }
}

/** Leaves out those of chromosomes that the header no longer has. */
export async function writeSubstitutions(
  out: FieldWriter,
  header: SlimHeader,
  layout: Layout,
): Promise<void> {
  if (!header.substitutions) return;
  const { mutations, chromosomeName, fixationTick } = header.substitutions;
  const indexOf = new Map(header.chromosomes.map(({ name }, index) => [name, index]));
  for (let m = 0; m < mutations.count; m++) {
    const index = indexOf.get(chromosomeName[m]);
    if (index === undefined) continue;
    out.i32(SUBSTITUTION);
    writeCore(out, mutations, m, fixationTick[m]);
    out.i8(index);
    writeExtras(out, mutations, m, layout);
    if (out.isFull) await out.flush();
  }
  out.i32(END);
}

export function writeSequence(out: FieldWriter, { length, packed }: NucleotideSequence): void {
  const used = Math.ceil(length / 4);
  out.i64FromNumber(length);
  out.put(packed.subarray(0, used));
  out.put(new Uint8Array(packedBytes(length) - used));
  out.i32(END);
}

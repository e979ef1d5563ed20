import { bytesOf } from "../../../io/chunks.js";
import type { Chromosome } from "../../../model/chromosome.js";
import type { Substitutions } from "../../../model/header.js";
import { type Mutations, UNSET_TAG } from "../../../model/mutations.js";
import { NucleotideSequence } from "../../../model/nucleotides.js";
import { MutationList } from "../../common/mutation-list.js";
import type { Dump } from "../dump.js";
import { type HaplosomeTable, type IndexList, PART_INDICES } from "../haplosome-table.js";
import type { Layout } from "../layout.js";
import { remedyForMutation } from "../reading.js";
import type { FieldReader } from "./field-reader.js";
import {
  END,
  extraBytes,
  indexBytes,
  MUTATION,
  mutationBytes,
  NULL_HAPLOSOME,
  packedBytes,
  SUBSTITUTION,
} from "./format.js";

export async function expectEnd(input: FieldReader, what: string): Promise<void> {
  await input.need(4, what);
  if (input.peekU32() !== END) throw input.error(`the end mark of ${what} is missing`);
  input.u32();
}

/** Steps into the next record of a section, or past the section's end, and says which. */
export async function nextIs(
  input: FieldReader,
  marker: number,
  bytes: number,
  what: string,
): Promise<boolean> {
  await input.need(4, what);
  if (input.peekU32() !== marker) {
    await expectEnd(input, what);
    return false;
  }
  await input.need(4 + bytes, what);
  input.u32();
  return true;
}

export function readTag(input: FieldReader): bigint | undefined {
  const tag = input.i64();
  return tag === UNSET_TAG ? undefined : tag;
}

/** The fields that mutations and substitutions share. */
function readCore(input: FieldReader, list: MutationList, index: number): number {
  const row = list.addRow(index);
  const { columns, idHalves } = list;
  idHalves[2 * row] = input.i32();
  idHalves[2 * row + 1] = input.i32();
  columns.type[row] = input.i32();
  columns.position[row] = input.i64AsNumber();
  columns.selection[row] = input.f32();
  columns.dominance[row] = input.f32();
  columns.originSubpopulation[row] = input.i32();
  columns.originTick[row] = input.i32();
  return row;
}

function readExtras(input: FieldReader, columns: Mutations, row: number, layout: Layout): void {
  if (layout.nucleotides) columns.nucleotide[row] = input.i8();
  if (layout.tags) columns.tag[row] = input.i64();
}

/** The records that are at hand, of the `count` in the section. */
function readRecords(input: FieldReader, list: MutationList, count: number, layout: Layout, length?: number) {
  const bytes = mutationBytes(layout);
  while (list.count < count && input.has(bytes)) {
    if (input.i32() !== (MUTATION | 0))
      throw input.error(`only ${list.count} of ${count} mutation records were found`);
    const index = input.i32();
    if (index >>> 0 >= count) throw input.error(`a mutation has the index ${index}, but there are ${count}`);
    const row = readCore(input, list, index);
    // The number of carriers, which the haplosomes tell too.
    input.i32();
    readExtras(input, list.columns, row, layout);
    const problem = list.problemOfLast(length);
    if (problem) input.fault(input.error(problem.message, remedyForMutation(problem)));
  }
}

/** Returns the table for the haplosomes that follow. */
export async function readMutations(
  input: FieldReader,
  layout: Layout,
  dump: Dump,
  haplosomeCount: number,
  length?: number,
): Promise<HaplosomeTable> {
  const what = "the mutations";
  await input.need(4, what);
  const count = input.i32();
  if (count < 0) throw input.error(`the number of mutations is ${count}`);
  const sorter = dump.startMutations(count);
  while (sorter.list.count < count) {
    await input.need(mutationBytes(layout), what);
    readRecords(input, sorter.list, count, layout, length);
  }
  await expectEnd(input, what);
  return dump.startHaplosomes(await sorter.finish(), haplosomeCount);
}

export async function readSubstitutions(
  input: FieldReader,
  layout: Layout,
  chromosomes: readonly Chromosome[],
): Promise<Substitutions> {
  const list = new MutationList();
  const chromosomeName: string[] = [];
  const fixationTicks: number[] = [];
  while (await nextIs(input, SUBSTITUTION, 41 + extraBytes(layout), "the substitutions")) {
    const row = readCore(input, list, list.count);
    fixationTicks.push(input.i32());
    const chromosome = chromosomes.at(input.u8());
    if (!chromosome) throw input.error("a substitution lies on a chromosome that the file lacks");
    chromosomeName.push(chromosome.name);
    readExtras(input, list.columns, row, layout);
    const problem = list.problemOfLast(chromosome.length);
    if (problem) input.fault(input.error(problem.message, "Correct the record."));
  }
  return { mutations: list.rest().mutations, chromosomeName, fixationTick: Int32Array.from(fixationTicks) };
}

export async function readSequence(input: FieldReader, expected?: number): Promise<NucleotideSequence> {
  const what = "the ancestral sequence";
  await input.need(8, what);
  const length = input.i64AsNumber();
  if (length < 1 || length !== (expected ?? length))
    throw input.error(`${what} has ${length} bases${expected ? `, but the chromosome has ${expected}` : ""}`);
  await input.need(packedBytes(length), what);
  const packed = input.take(packedBytes(length)).slice(0, Math.ceil(length / 4));
  await expectEnd(input, what);
  return new NucleotideSequence(length, packed);
}

/** Reads the lists of mutations that end the haplosome records of one chromosome. */
export class ListReader {
  private readonly indices: IndexList;
  private readonly bytes: Uint8Array;

  constructor(
    private readonly input: FieldReader,
    private readonly table: HaplosomeTable,
  ) {
    const { count } = table.mutations;
    this.indices = new (indexBytes(count) === 2 ? Uint16Array : Int32Array)(Math.min(count, PART_INDICES));
    this.bytes = bytesOf(this.indices);
  }

  /** The list's first four bytes must be at hand. Returns false for a null haplosome. */
  async read(): Promise<boolean> {
    const { input, indices, table } = this;
    const count = input.u32();
    if (count === NULL_HAPLOSOME) {
      table.endHaplosome(true);
      return false;
    }
    if (count > table.mutations.count)
      throw input.error(`a haplosome lists ${count} mutations, but there are only ${table.mutations.count}`);
    for (let left = count; left > 0; left -= indices.length) {
      const part = Math.min(left, indices.length);
      const size = part * indices.BYTES_PER_ELEMENT;
      if (!input.has(size)) await input.need(size, "the haplosomes");
      // Copied because the list may start at any byte, and a typed view cannot.
      this.bytes.set(input.take(size));
      table.mark(indices, part);
    }
    table.endHaplosome();
    return true;
  }
}

import type { Individual } from "../../../model/header.js";
import type { Dump } from "../dump.js";
import { addGenomes, GENOME_LETTERS, GenomeTally } from "../genomes.js";
import type { Layout } from "../layout.js";
import { individualsOf, type Roster } from "../roster.js";
import { SlotChecklist } from "../slot-checklist.js";
import type { FieldReader } from "./field-reader.js";
import { factBytes } from "./format.js";
import { expectEnd, ListReader, readMutations, readSequence } from "./read-records.js";

function readFacts(input: FieldReader, { dimensions, pedigrees, ages }: Layout): Individual {
  const facts: Individual = {};
  if (dimensions > 0) facts.place = Array.from({ length: dimensions }, () => input.f64());
  if (pedigrees) facts.pedigreeId = input.i64();
  if (ages) facts.age = input.i32();
  return facts;
}

/** The body of versions 6 and 7, where the first genome of each individual also holds its facts. */
export async function readGenomes(
  input: FieldReader,
  layout: Layout,
  roster: Roster,
  dump: Dump,
): Promise<void> {
  const what = "the genomes";
  const table = await readMutations(input, layout, dump, 2 * roster.size);
  const lists = new ListReader(input, table);
  const checklist = new SlotChecklist(roster.size);
  const tally = new GenomeTally();
  const facts = new Map<number, Individual>();
  while (checklist.slotOfRow.length < 2 * roster.size) {
    if (!input.has(16)) await input.need(16, what);
    const [letter, subpopulation, number] = [GENOME_LETTERS[input.i32()], input.i32(), input.i32()];
    const individual = roster.find(subpopulation, number >> 1);
    if (!letter || individual < 0 || !checklist.tick(2 * individual + (number & 1)))
      throw input.error(`the genome p${subpopulation}:${number} is unknown, repeated or of an unknown type`);
    if (number % 2 === 0) {
      if (!input.has(factBytes(layout) + 4)) await input.need(factBytes(layout) + 4, what);
      facts.set(individual, readFacts(input, layout));
    }
    tally.add(letter, !(await lists.read()));
  }
  await expectEnd(input, what);
  const sequence = layout.nucleotides && (await input.fill(1)) ? await readSequence(input) : undefined;
  dump.individuals = individualsOf(roster.records, facts);
  addGenomes(dump, { table, slotOfRow: checklist.slotOfRow }, tally, sequence, input.place);
}

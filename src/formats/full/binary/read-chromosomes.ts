import { CHROMOSOME_TYPES, MAX_SLIM_CHROMOSOMES, slotCount } from "../../../model/chromosome.js";
import type { Individual, IndividualTags } from "../../../model/header.js";
import { LIMITS } from "../../../model/limits.js";
import type { Dump, TypedChromosome } from "../dump.js";
import { individualTags, type Layout } from "../layout.js";
import type { Roster } from "../roster.js";
import type { FieldReader } from "./field-reader.js";
import { factBytes, LOGICAL_TAGS, SEXES, UNSET_FLOAT_TAG } from "./format.js";
import { expectEnd, ListReader, readMutations, readSequence, readTag } from "./read-records.js";

function readIndividualTags(input: FieldReader): IndividualTags | undefined {
  const [tag, tagF] = [readTag(input), input.f64()];
  const tagL = Array.from(input.take(5), (code) => LOGICAL_TAGS[code]);
  return individualTags(tag, tagF === UNSET_FLOAT_TAG ? undefined : tagF, tagL);
}

function readIndividual(input: FieldReader, subpopulation: number, layout: Layout): Individual {
  const sex = SEXES[input.i8() + 1];
  if (!sex) throw input.error("an individual's sex has an unknown code");
  const individual: Individual = { subpopulation, sex };
  if (layout.pedigrees) individual.pedigreeId = input.i64();
  if (layout.dimensions > 0) individual.place = Array.from({ length: layout.dimensions }, () => input.f64());
  if (layout.ages) individual.age = input.i32();
  const tags = layout.tags && readIndividualTags(input);
  if (tags) individual.tags = tags;
  return individual;
}

async function readIndividuals(input: FieldReader, layout: Layout, roster: Roster): Promise<Individual[]> {
  const what = "the individuals";
  const bytes = 1 + factBytes(layout) + (layout.tags ? 21 : 0);
  const individuals: Individual[] = [];
  for (const { id, size } of roster.records) {
    for (let k = 0; k < size; k++) {
      if (!input.has(bytes)) await input.need(bytes, what);
      individuals.push(readIndividual(input, id, layout));
    }
  }
  await expectEnd(input, what);
  return individuals;
}

async function readHeading(
  input: FieldReader,
  index: number,
  layout: Layout,
): Promise<TypedChromosome & { length: number }> {
  await input.need(layout.tags ? 32 : 24, "the chromosomes");
  const [stated, type] = [input.i32(), CHROMOSOME_TYPES[input.i32()]];
  const [id, last] = [input.i64AsNumber(), input.i64AsNumber()];
  if (stated !== index) throw input.error(`chromosome ${index} has the index ${stated}`);
  if (!type) throw input.error(`chromosome ${index} has an unknown type`);
  if (id < 0 || !Number.isSafeInteger(id)) throw input.error(`chromosome ${index} has the id ${id}`);
  if (last < 0 || last > LIMITS.position)
    throw input.error(`chromosome ${index} has the last position ${last}`);
  const tag = layout.tags ? readTag(input) : undefined;
  return { name: String(id), id, type, length: last + 1, ...(tag === undefined ? {} : { tag }) };
}

async function readChromosome(input: FieldReader, index: number, layout: Layout, dump: Dump): Promise<void> {
  const what = "the haplosomes";
  const chromosome = await readHeading(input, index, layout);
  if (dump.chromosomes.some(({ id }) => id === chromosome.id))
    throw input.error(`two chromosomes have the id ${chromosome.id}`);
  const count = slotCount(chromosome.type) * dump.individuals.length;
  const table = await readMutations(input, layout, dump, count, dump.reachOf(chromosome.length, layout));
  dump.stretch(chromosome, table);
  const lists = new ListReader(input, table);
  const bytes = layout.tags ? 16 : 8;
  const slotOfRow: number[] = [];
  const tags: bigint[] = [];
  for (const [i, { subpopulation }] of dump.individuals.entries()) {
    for (let slot = 0; slot < slotCount(chromosome.type); slot++) {
      if (!input.has(bytes)) await input.need(bytes, what);
      if (input.i32() - 1 !== subpopulation)
        throw input.error(`a haplosome of p${subpopulation} was expected`);
      if (layout.tags) tags.push(input.i64());
      await lists.read();
      slotOfRow.push(2 * i + slot);
    }
  }
  await expectEnd(input, what);
  if (layout.sequences) chromosome.ancestralSequence = await readSequence(input, chromosome.length);
  dump.addChromosome(chromosome, { table, slotOfRow, tags });
}

/** The body of version 8, up to the substitutions. Chromosomes are named by their ids. */
export async function readChromosomes(
  input: FieldReader,
  layout: Layout,
  roster: Roster,
  dump: Dump,
): Promise<void> {
  dump.individuals = await readIndividuals(input, layout, roster);
  await input.need(4, "the chromosomes");
  const count = input.u32();
  if (count > MAX_SLIM_CHROMOSOMES) throw input.error(`the number of chromosomes is ${count}`);
  for (let index = 0; index < count; index++) await readChromosome(input, index, layout, dump);
}

import { quote } from "../../../model/errors.js";
import type { Individual, IndividualTags } from "../../../model/header.js";
import { individualTags, type Layout } from "../layout.js";
import type { Roster } from "../roster.js";
import type { DumpLines } from "./dump-lines.js";

/** `p1:i4`, `p1:9` or `p*:9`. */
export interface Label {
  /** Absent for `p*`. */
  subpopulation?: number;
  number: number;
  /** Whether the number counts individuals, and not genomes. */
  isIndividual: boolean;
}

export function parseLabel(field: string): Label | undefined {
  const match = /^p(\d{1,10}|\*):(i?)(\d{1,10})$/.exec(field);
  if (!match || Number(match[1]) >= 2 ** 31) return undefined;
  const subpopulation = match[1] === "*" ? undefined : Number(match[1]);
  return { subpopulation, isIndividual: match[2] === "i", number: Number(match[3]) };
}

/** The individual that the current line is about. */
export function findIndividual(text: DumpLines, roster: Roster, label: Label): number {
  const index = label.isIndividual ? label.number : Math.floor(label.number / 2);
  const individual = roster.find(label.subpopulation ?? -1, index);
  if (individual >= 0) return individual;
  throw text.error(`${quote(text.first)} is not in any subpopulation`, "Check the sizes under Populations.");
}

function parseTags(text: DumpLines, fields: string[]): IndividualTags | undefined {
  const tag = text.tag(fields.shift());
  const float = fields.shift();
  const tagL = Array.from({ length: 5 }, () => {
    const letter = text.oneOf(fields.shift(), ["T", "F", "?"], "a logical tag");
    return letter === "?" ? undefined : letter === "T";
  });
  return individualTags(tag, float === "?" ? undefined : text.float(float, "tagF"), tagL);
}

/** Before version 8 a line also names its two genomes, and only its length tells the dimensions. */
function parseIndividual(text: DumpLines, layout: Layout, namesGenomes: boolean): Individual {
  const fields = text.fields().slice(1);
  const individual: Individual = {};
  if (layout.pedigrees) individual.pedigreeId = text.bigInteger(fields.shift(), "the pedigree id");
  individual.sex = text.oneOf(fields.shift(), ["H", "F", "M"], "the sex");
  if (namesGenomes) fields.splice(0, 2);
  const dimensions = namesGenomes ? Math.min(3, fields.length - Number(layout.ages)) : layout.dimensions;
  if (dimensions > 0)
    individual.place = Array.from({ length: dimensions }, () => text.float(fields.shift(), "a coordinate"));
  if (layout.ages) individual.age = text.integer(fields.shift(), "the age");
  const tags = layout.tags && parseTags(text, fields);
  if (tags) individual.tags = tags;
  text.expectNoMore(fields);
  return individual;
}

/** Visits each line of the section, whose heading is the current line. */
export async function readIndividuals(
  text: DumpLines,
  layout: Layout,
  namesGenomes: boolean,
  visit: (label: Label, individual: Individual) => void,
): Promise<void> {
  let dimensions: number | undefined;
  await text.pass("Individuals");
  for (let label = parseLabel(text.first); label?.isIndividual; label = parseLabel(text.first)) {
    const individual = text.attempt(() => {
      const parsed = parseIndividual(text, layout, namesGenomes);
      const found = parsed.place?.length ?? 0;
      dimensions ??= found;
      if (found !== dimensions) throw text.error(`${found} coordinates were found, but ${dimensions} above`);
      return parsed;
    });
    visit(label, individual ?? {});
    await text.step();
  }
}

/** The facts of each individual that has a line, by its number in the whole population. */
export async function readFacts(
  text: DumpLines,
  layout: Layout,
  namesGenomes: boolean,
  roster: Roster,
): Promise<Map<number, Individual>> {
  const facts = new Map<number, Individual>();
  await readIndividuals(text, layout, namesGenomes, (label, individual) => {
    const number = findIndividual(text, roster, label);
    if (facts.has(number)) throw text.error(`the individual ${text.first} is listed twice`);
    facts.set(number, individual);
  });
  return facts;
}

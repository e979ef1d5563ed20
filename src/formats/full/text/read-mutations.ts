import type { Chromosome } from "../../../model/chromosome.js";
import { quote } from "../../../model/errors.js";
import type { Substitutions } from "../../../model/header.js";
import { LIMITS } from "../../../model/limits.js";
import { UNSET_TAG } from "../../../model/mutations.js";
import { BASES } from "../../../model/nucleotides.js";
import { MutationList } from "../mutation-list.js";
import type { DumpLines } from "./dump-lines.js";

const LEAST_TICK = 1 - 2 ** 31;

/** Adds a mutation or substitution. Returns whether the line has a tag field. */
function parseRecord(text: DumpLines, fields: string[], list: MutationList, length?: number): boolean {
  const index = text.integer(fields.shift(), "the mutation's index");
  const row = list.addRow();
  const { columns } = list;
  list.indices.push(index);
  // The oldest files have no ids.
  columns.id[row] =
    fields[0]?.[0] === "m" ? BigInt(index) : text.bigInteger(fields.shift(), "the mutation id");
  const [type, position, selection, dominance, origin, tick, tally, ...rest] = fields;
  columns.type[row] = text.prefixed(type, "m", "the mutation type");
  columns.position[row] = text.integer(position, "the position", 0, LIMITS.position);
  columns.selection[row] = text.float(selection, "the selection coefficient");
  columns.dominance[row] = text.float(dominance, "the dominance");
  columns.originSubpopulation[row] = text.prefixed(origin, "p", "the subpopulation of origin", -1);
  columns.originTick[row] = text.integer(tick, "the tick of origin", LEAST_TICK);
  list.tallies.push(text.integer(tally, "the count", LEAST_TICK));
  if (/^[A-Za-z]/.test(rest[0] ?? ""))
    columns.nucleotide[row] = BASES.indexOf(text.oneOf(rest.shift(), [...BASES], "the nucleotide"));
  const hasTag = rest.length > 0;
  if (hasTag) columns.tag[row] = text.tag(rest.shift()) ?? UNSET_TAG;
  text.expectNoMore(rest);
  const problem = list.problemOfLast(length);
  if (problem) throw text.error(problem);
  return hasTag;
}

/** The section whose heading is the current line. */
export async function readMutations(
  text: DumpLines,
  length?: number,
): Promise<{ list: MutationList; hasTags: boolean }> {
  const list = new MutationList();
  let hasTags = false;
  for (await text.pass("Mutations"); /^\d/.test(text.first); await text.step())
    hasTags = text.attempt(() => parseRecord(text, text.fields(), list, length)) || hasTags;
  return { list, hasTags };
}

export async function readSubstitutions(
  text: DumpLines,
  chromosomes: readonly Chromosome[],
): Promise<Substitutions> {
  const list = new MutationList();
  const chromosomeName: string[] = [];
  for (await text.pass("Substitutions"); /^\d/.test(text.first); await text.step()) {
    const fields = text.fields();
    if (!text.isCut && !/^m\d/.test(fields[2] ?? "")) break;
    // The symbol is left out when there is only one chromosome.
    const [symbol] = fields[4]?.startsWith('"') ? fields.splice(4, 1) : [`"${chromosomes[0]?.name}"`];
    const chromosome = chromosomes.find(({ name }) => `"${name}"` === symbol);
    if (!chromosome) throw text.error(`a substitution lies on the unknown chromosome ${quote(symbol)}`);
    parseRecord(text, fields, list, chromosome.length);
    chromosomeName.push(chromosome.name);
  }
  return { mutations: list.all(), chromosomeName, fixationTick: Int32Array.from(list.tallies) };
}

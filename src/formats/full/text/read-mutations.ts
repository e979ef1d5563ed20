import type { LineReader } from "../../../io/line-reader.js";
import type { Chromosome } from "../../../model/chromosome.js";
import { quote } from "../../../model/errors.js";
import type { Substitutions } from "../../../model/header.js";
import { LIMITS } from "../../../model/limits.js";
import { UNSET_TAG } from "../../../model/mutations.js";
import { BASES } from "../../../model/nucleotides.js";
import { MutationList } from "../../common/mutation-list.js";
import { NumberScanner } from "../../common/number-scanner.js";
import type { Dump } from "../dump.js";
import type { HaplosomeTable } from "../haplosome-table.js";
import { remedyForMutation } from "../reading.js";
import { type DumpLines, MAX_INT32 } from "./dump-lines.js";

const LEAST_TICK = 1 - 2 ** 31;
const [LETTER_M, LETTER_P] = [109, 112];

/** What the haplosomes must list in all, if the mutations' counts are true. Any cut of a line changes one of the two. */
export class CitationTotals {
  count = 0;
  /** Its low 32 bits. */
  indexSum = 0;

  add(index: number, times: number): void {
    this.count += times;
    this.indexSum = (this.indexSum + Math.imul(index, times)) | 0;
  }

  addEach(indices: Int32Array, count: number): void {
    let sum = this.indexSum | 0;
    for (let i = 0; i < count; i++) sum = (sum + indices[i]) | 0;
    this.indexSum = sum;
    this.count += count;
  }
}

/** A `Mutations:` section, and the table for the haplosomes that follow it. */
export interface MutationSection {
  table: HaplosomeTable;
  stated: CitationTotals;
  /** Whether the lines have a tag field, even if no tag is set. */
  hasTags: boolean;
}

/** Adds a mutation or substitution. The tally is the carriers of the one, and the fixation tick of the other. */
function parseRecord(text: DumpLines, fields: string[], list: MutationList, length?: number) {
  const index = text.integer(fields.shift(), "the mutation's index");
  const row = list.addRow(index);
  const { columns } = list;
  // The oldest files have no ids.
  columns.id[row] =
    fields[0]?.[0] === "m" ? BigInt(index) : text.bigInteger(fields.shift(), "the mutation id");
  const [type, position, selection, dominance, origin, tick, count, ...rest] = fields;
  columns.type[row] = text.prefixed(type, "m", "the mutation type");
  columns.position[row] = text.integer(position, "the position", 0, LIMITS.position);
  columns.selection[row] = text.float(selection, "the selection coefficient");
  columns.dominance[row] = text.float(dominance, "the dominance");
  columns.originSubpopulation[row] = text.prefixed(origin, "p", "the subpopulation of origin", -1);
  columns.originTick[row] = text.integer(tick, "the tick of origin", LEAST_TICK);
  const tally = text.integer(count, "the count", LEAST_TICK);
  if (/^[A-Za-z]/.test(rest[0] ?? ""))
    columns.nucleotide[row] = BASES.indexOf(text.oneOf(rest.shift(), [...BASES], "the nucleotide"));
  const hasTag = rest.length > 0;
  if (hasTag) columns.tag[row] = text.tag(rest.shift()) ?? UNSET_TAG;
  text.expectNoMore(rest);
  const problem = list.problemOfLast(length);
  if (problem) throw text.error(problem.message, remedyForMutation(problem));
  return { index, tally, hasTag };
}

/** Adds the current line if it is a sound record without a tag, spelled as SLiM spells it. Says whether it was. */
function scanRecord(line: NumberScanner, list: MutationList, last: number, stated: CitationTotals): boolean {
  const index = line.natural(MAX_INT32);
  const id = line.nextField().natural(Number.MAX_SAFE_INTEGER);
  const type = line.nextField(LETTER_M).natural(MAX_INT32);
  const position = line.nextField().natural(last);
  const selection = line.nextField().decimal();
  const dominance = line.nextField().decimal();
  const origin = line.nextField(LETTER_P).integer(-1, MAX_INT32);
  const tick = line.nextField().integer(LEAST_TICK, MAX_INT32);
  const count = line.nextField().natural(MAX_INT32);
  const nucleotide = line.isAtEnd ? -1 : line.nextField().oneOf(BASES);
  if (!line.isPlain || !line.isAtEnd) return false;
  const row = list.addRow(index);
  const { columns, idHalves } = list;
  idHalves[2 * row] = id;
  idHalves[2 * row + 1] = id / 2 ** 32;
  columns.type[row] = type;
  columns.position[row] = position;
  columns.selection[row] = selection;
  columns.dominance[row] = dominance;
  columns.originSubpopulation[row] = origin;
  columns.originTick[row] = tick;
  columns.nucleotide[row] = nucleotide;
  stated.add(index, count);
  return true;
}

/** The section whose heading is the current line. */
export async function readMutations(text: DumpLines, dump: Dump, length?: number): Promise<MutationSection> {
  const sorter = dump.startMutations();
  const { list } = sorter;
  const stated = new CitationTotals();
  const scanner = new NumberScanner();
  const last = length === undefined ? LIMITS.position : length - 1;
  const scan = ({ bytes, start, end }: LineReader) =>
    scanRecord(scanner.begin(bytes, start, end), list, last, stated);
  let hasTags = false;
  for (await text.pass("Mutations"); /^\d/.test(text.first); await text.step(scan)) {
    const record = text.attempt(() => parseRecord(text, text.fields(), list, length));
    if (record) stated.add(record.index, record.tally);
    if (record?.hasTag) hasTags = true;
  }
  return { table: dump.startHaplosomes(await sorter.finish()), stated, hasTags };
}

export async function readSubstitutions(
  text: DumpLines,
  chromosomes: readonly Chromosome[],
): Promise<Substitutions> {
  const list = new MutationList();
  const chromosomeName: string[] = [];
  const fixationTicks: number[] = [];
  for (await text.pass("Substitutions"); /^\d/.test(text.first); await text.step()) {
    const fields = text.fields();
    if (!text.isCut && !/^m\d/.test(fields[2] ?? "")) break;
    // The symbol is left out when there is only one chromosome.
    const [symbol] = fields[4]?.startsWith('"') ? fields.splice(4, 1) : [`"${chromosomes[0]?.name}"`];
    const chromosome = chromosomes.find(({ name }) => `"${name}"` === symbol);
    if (!chromosome) throw text.error(`a substitution lies on the unknown chromosome ${quote(symbol)}`);
    fixationTicks.push(parseRecord(text, fields, list, chromosome.length).tally);
    chromosomeName.push(chromosome.name);
  }
  return { mutations: list.rest().mutations, chromosomeName, fixationTick: Int32Array.from(fixationTicks) };
}

import { countBits, getBit, hasBits, setBit, wordsFor } from "../../model/bits.js";
import { type Chromosome, realSlots, slotCount, slotRow } from "../../model/chromosome.js";
import type { Dataset } from "../../model/dataset.js";
import { InputError } from "../../model/errors.js";
import { type Header, type Individual, slimLabels } from "../../model/header.js";
import type { Job } from "../../model/job.js";
import { UNSET_TAG } from "../../model/mutations.js";
import type { ChangeNote } from "../../model/report.js";
import { blocksFromHaplosomes, type HaplosomeRows } from "../common/haplosome-rows.js";
import { MutationSorter } from "../common/mutation-sorter.js";
import type { MutationStore } from "../common/mutation-store.js";
import { HaplosomeTable } from "./haplosome-table.js";
import type { Layout } from "./layout.js";
import type { Reading } from "./reading.js";
import { type SubpopulationRecord, sexAt, subpopulationOf } from "./roster.js";

export type TypedChromosome = Chromosome & Required<Pick<Chromosome, "type">>;

export const SEX_OUT_OF_PLACE: ChangeNote = {
  kind: "warning",
  code: "sex-out-of-place",
  message: "individuals whose sex contradicts their place and the male fraction keep their stated sex",
};

/** The haplosomes of one chromosome, and whose each row is. */
export interface ReadHaplosomes {
  table: HaplosomeTable;
  slotOfRow: number[];
  /** One for each row, or none at all. */
  tags?: bigint[];
}

/** What a reader knows of the population apart from its chromosomes. */
export interface DumpFacts extends Pick<Header, "tick" | "cycle" | "nucleotideBased" | "substitutions"> {
  format: "full" | "full-binary";
  version: string;
  /** Absent for a sample, which says nothing of its model. */
  records?: SubpopulationRecord[];
  hasAges: boolean;
}

/** A population file being read. Its header is known only at its end, so every chromosome waits here. */
export class Dump {
  individuals: Individual[] = [];

  private readonly read: HaplosomeRows[] = [];
  private hasNullAutosomes = false;

  constructor(
    private readonly input: Reading,
    private readonly job: Job,
    /** `--length`. */
    private readonly givenLength = 0,
  ) {}

  get chromosomes(): Chromosome[] {
    return this.read.map(({ chromosome }) => chromosome);
  }

  /** `expected` is how many the file says that there are. */
  startMutations(expected?: number): MutationSorter {
    return new MutationSorter(this.memoryLeft, this.job, expected);
  }

  /** `count` is for a format in which any other number of haplosomes is an error. */
  startHaplosomes(mutations: MutationStore, count?: number): HaplosomeTable {
    const table = new HaplosomeTable(mutations, this.memoryLeft, this.input, this.job, count);
    this.job.cleanups.push(() => table.rows.close());
    return table;
  }

  /** Where a chromosome's mutations must end. SLiM loads some beyond the stated length, and `--length` makes room. */
  reachOf(length: number, { sequences }: Layout): number {
    return sequences ? length : Math.max(length, this.givenLength);
  }

  /** Gives a chromosome the room that its mutations took of `reachOf`. */
  stretch(chromosome: { length: number }, { mutations: { lastPosition } }: HaplosomeTable): void {
    if (lastPosition < chromosome.length || lastPosition >= this.givenLength) return;
    chromosome.length = this.givenLength;
    this.job.used.add("length");
  }

  /** The individuals must be known by now. */
  addChromosome(chromosome: TypedChromosome, haplosomes: ReadHaplosomes): void {
    const { table, slotOfRow, tags } = haplosomes;
    const present = this.realSlotsOf(chromosome, haplosomes);
    chromosome.present = present;
    // Also kept when only mutations have tags, since a writer must know of tags before it sees a block.
    if (tags?.length && (tags.some((tag) => tag !== UNSET_TAG) || table.mutations.hasTags)) {
      chromosome.haplosomeTags = new BigInt64Array(2 * this.individuals.length).fill(UNSET_TAG);
      for (const [row, slot] of slotOfRow.entries()) chromosome.haplosomeTags[slot] = tags[row];
    }
    const { type } = chromosome;
    if (type === "A" || type === "H")
      this.hasNullAutosomes ||= countBits(present) < slotCount(type) * this.individuals.length;
    table.rows.seal();
    this.read.push({ chromosome, mutations: table.mutations, rows: table.rows, slotOfRow });
  }

  /** SLiM 4 writes a species without genetics as null autosomes. */
  dropIfWithoutGenetics(): void {
    const [{ chromosome, mutations }] = this.read;
    if (chromosome.type !== "A" || mutations.count > 0 || this.individuals.length === 0) return;
    if (chromosome.present && hasBits(chromosome.present)) return;
    this.read.length = 0;
    this.hasNullAutosomes = false;
  }

  toDataset({ format, version, records, hasAges, ...facts }: DumpFacts): Dataset {
    const { individuals, chromosomes, read } = this;
    if (records) this.checkSexes(records);
    // Ages can be left out of a nonWF model's file, but then other things may still give it away.
    const isNonWF = hasAges || this.hasNullAutosomes || records?.some(({ size }) => size === 0);
    const modelType = isNonWF ? "nonWF" : records && "WF";
    const sampled = new Set(records ? [] : individuals.flatMap(({ subpopulation }) => subpopulation ?? []));
    const subpopulations =
      records?.map((record) => subpopulationOf(record, !isNonWF)) ??
      [...sampled].sort((a, b) => a - b).map((id) => ({ id }));
    const source = { file: this.input.file, format, version, fromSlim: true };
    // Text before SLiM 5, and samples, have no flag for it.
    const nucleotideBased =
      facts.nucleotideBased ||
      read.some(({ chromosome, mutations }) => chromosome.ancestralSequence || mutations.hasBases);
    return {
      header: {
        kind: "haplosomes",
        ...facts,
        source,
        individuals,
        subpopulations,
        chromosomes,
        modelType,
        nucleotideBased,
      },
      blocks: blocksFromHaplosomes(read, individuals.length, this.job),
      expectedMutations: read.reduce((sum, { mutations }) => sum + mutations.count, 0),
    };
  }

  /** What the earlier chromosomes left. */
  private get memoryLeft(): number {
    const held = this.read.reduce(
      (sum, { rows, mutations }) => sum + rows.heldBytes + mutations.heldBytes,
      0,
    );
    return Math.max(0, this.job.memory - held);
  }

  private realSlotsOf({ type, name }: TypedChromosome, { table, slotOfRow }: ReadHaplosomes): Uint32Array {
    const { individuals } = this;
    const possible = slotRow(individuals.length, (i) => realSlots(type, individuals[i].sex ?? "H"));
    const present = new Uint32Array(wordsFor(2 * individuals.length));
    slotOfRow.forEach((slot, row) => {
      if (table.sizes[row] >= 0 && getBit(possible, slot)) setBit(present, slot);
      else if (table.sizes[row] > 0) {
        const { name: label = slimLabels(individuals)[slot >> 1], sex } = individuals[slot >> 1];
        this.input.fault(
          new InputError(`a haplosome has mutations, but must be null for type ${type} and sex ${sex}`, {
            place: { file: this.input.file, item: `${label} on chromosome ${name}` },
            remedy: "Correct the individual's sex or the haplosome.",
          }),
        );
      }
    });
    return present;
  }

  private checkSexes(records: readonly SubpopulationRecord[]): void {
    let i = 0;
    for (const record of records) {
      for (let k = 0; k < record.size; k++, i++) {
        if (this.individuals[i].sex !== sexAt(record, k))
          this.job.report.note(SEX_OUT_OF_PLACE, 1, { item: `p${record.id}:i${k}` });
      }
    }
  }
}

import { declarations, infoNumbers } from "../../formats/records/info.js";
import type { VariantBlock } from "../../model/block.js";
import { type ChromosomeType, type Sex, slotRow } from "../../model/chromosome.js";
import { type Dataset, mapBlocks } from "../../model/dataset.js";
import { UsageError } from "../../model/errors.js";
import { sampleNames } from "../../model/header.js";
import type { Change } from "../../model/report.js";
import { parseRegion } from "../options/values.js";
import { isInRegion } from "../select/region.js";
import { type Annotation, annotating, type Edit, filtering, refusePromise } from "./edits.js";
import type { VariantStream } from "./stream.js";
import { type BlockVariant, type Group, SlotGroup, type Variant, variantsOf } from "./variant.js";

/** One individual. A fact that the source lacks is undefined. */
export interface IndividualFacts {
  /** The sample's name, or else SLiM's label, such as `p1:i0`. */
  name: string;
  /** 1 for `p1`. */
  subpopulation?: number;
  sex?: Sex;
  age?: number;
  /** One to three coordinates. */
  place?: number[];
  pedigreeId?: bigint;
}

export interface ChromosomeFacts {
  name: string;
  length?: number;
  /** SLiM's type, such as `A` or `X`. */
  type?: ChromosomeType;
}

/** All genotypes at once, at a byte for each. */
export interface GenotypeMatrix {
  /** A row for each variant, laid end to end, coded as in `Variant.genotypes`. */
  genotypes: Int8Array<ArrayBuffer>;
  /** The numbers of rows and of columns: the variants, and twice the individuals. */
  shape: [variants: number, haplosomes: number];
  positions: Float64Array<ArrayBuffer>;
  variants: Variant[];
}

/** Individuals, and a stream of their variants. The variants can be used once: looped over, made a matrix, or written. */
export interface VariantData {
  readonly individuals: readonly Readonly<IndividualFacts>[];
  readonly subpopulations: readonly { readonly id: number; readonly name?: string }[];
  /** A contig that a VCF does not declare joins the list when its first record is read. */
  readonly chromosomes: readonly Readonly<ChromosomeFacts>[];
  /** What reading has dropped, assumed or altered so far. */
  readonly changes: Change[];
  /** The individuals that `isMember` accepts, for `Variant.count`. */
  group(isMember: (individual: Readonly<IndividualFacts>, index: number) => unknown): Group;
  /** The data closes itself when the variants end, or when the loop is left. */
  variants(): AsyncIterableIterator<Variant>;
  matrix(): Promise<GenotypeMatrix>;
  /** The same data with only the variants that `keeps` accepts. Use it in place of this one. */
  filter(keeps: (variant: Variant) => unknown): VariantData;
  /** The same data with the types and coefficients that `annotate` gives. Use it in place of this one. */
  annotate(annotate: (variant: Variant) => Annotation | undefined): VariantData;
  /** Frees the files and workers of data whose variants are not used. */
  close(): Promise<void>;
}

function checkFunction<F>(given: F, method: string): F {
  if (typeof given !== "function") throw new UsageError(`${method} needs a function`);
  return given;
}

/** Records that reach into the region are read for `write`, which may find a padded SNP in them. They are not shown. */
function variantsIn({ cohort, options }: VariantStream, block: VariantBlock): BlockVariant[] {
  const variants = variantsOf(cohort, block);
  if (options.region === undefined) return variants;
  const region = parseRegion(options.region);
  return variants.filter(({ position }) => isInRegion(region, position));
}

/** Written out, since an async generator would cost more for each variant than all the rest. */
function iterateVariants(
  stream: VariantStream,
  open: () => Promise<Dataset>,
): AsyncIterableIterator<Variant> {
  async function* batches() {
    for await (const block of (await open()).blocks) yield variantsIn(stream, block);
  }
  const iterator = batches();
  let batch: Variant[] = [];
  let at = 0;
  let refill: Promise<boolean> | undefined;
  const next = async (): Promise<IteratorResult<Variant>> => {
    while (at === batch.length) {
      refill ??= iterator.next().then(({ done, value }) => {
        [batch, at, refill] = [done ? [] : value, 0, undefined];
        return !done;
      });
      if (!(await refill)) return { done: true, value: undefined };
    }
    if (stream.job.signal?.aborted) await stream.close().then(() => stream.job.signal?.throwIfAborted());
    return { done: false, value: batch[at++] };
  };
  return {
    next,
    async return() {
      [batch, at] = [[], 0];
      await iterator.return();
      await stream.close();
      return { done: true, value: undefined };
    },
    [Symbol.asyncIterator]() {
      return this;
    },
  };
}

export class StreamedData implements VariantData {
  readonly individuals: IndividualFacts[];
  readonly subpopulations: VariantData["subpopulations"];
  readonly #stream: VariantStream;
  readonly #edits: readonly Edit[];
  readonly #isAnnotated: boolean;

  constructor(stream: VariantStream, edits: readonly Edit[] = [], isAnnotated = false) {
    const { individuals, subpopulations } = stream.cohort.header;
    const names = sampleNames(individuals);
    this.individuals = individuals.map(({ subpopulation, sex, age, place, pedigreeId }, i) =>
      withoutUndefined({ name: names[i], subpopulation, sex, age, place: place?.slice(), pedigreeId }),
    );
    this.subpopulations = subpopulations.map(({ id, name }) => withoutUndefined({ id, name }));
    this.#stream = stream;
    this.#edits = edits;
    this.#isAnnotated = isAnnotated;
  }

  /** For `write`: the stream, and its blocks after the edits. */
  static take(data: VariantData): [VariantStream, () => Promise<Dataset>] {
    if (!(data instanceof StreamedData)) {
      throw new UsageError("write needs the data that read, readReplicates or fromGenotypes gives", {
        remedy: data instanceof Promise ? "Await read first." : "To convert a file, use convert.",
      });
    }
    return [data.#stream, data.#take()];
  }

  get chromosomes(): ChromosomeFacts[] {
    const { header } = this.#stream.cohort;
    const { region, chromosomeNames = {} } = this.#stream.options;
    const known = new Map<string, ChromosomeFacts>();
    for (const [name, fields] of declarations(header.vcfMeta, "contig")) {
      const isWanted = (contig: string) => (chromosomeNames[contig] ?? contig) === name;
      const isStale = header.source.fromSlim && fields.has("URL");
      if (!isStale && (region === undefined || isWanted(region) || isWanted(region.replace(/:[^:]*$/, ""))))
        known.set(name, withoutUndefined({ name, length: Number(fields.get("length")) || undefined }));
    }
    for (const { name, length, type } of header.chromosomes)
      known.set(name, withoutUndefined({ name, length, type }));
    return [...known.values()];
  }

  get changes(): Change[] {
    return this.#stream.job.report.changes;
  }

  group(isMember: (individual: IndividualFacts, index: number) => unknown): Group {
    checkFunction(isMember, "group");
    const slots = slotRow(this.individuals.length, (i) =>
      refusePromise(isMember(this.individuals[i], i), "group") ? 3 : 0,
    );
    return new SlotGroup(slots, this.#stream.cohort.everyone.owner);
  }

  variants(): AsyncIterableIterator<Variant> {
    return iterateVariants(this.#stream, this.#take());
  }

  async matrix(): Promise<GenotypeMatrix> {
    const variants: BlockVariant[] = [];
    for await (const block of (await this.#take()()).blocks)
      for (const variant of variantsIn(this.#stream, block)) variants.push(variant);
    const width = 2 * this.individuals.length;
    if (variants.length * width > MOST_CELLS) {
      throw new UsageError(
        `a matrix of ${variants.length} variants by ${width} haplosomes is over the limit of 4 GB`,
        {
          remedy: "Read a region at a time, or loop over variants().",
        },
      );
    }
    const genotypes = new Int8Array(variants.length * width);
    for (const [row, variant] of variants.entries())
      variant.fill(genotypes.subarray(row * width, (row + 1) * width));
    const positions = Float64Array.from(variants, ({ position }) => position);
    return { genotypes, shape: [variants.length, width], positions, variants };
  }

  filter(keeps: (variant: Variant) => unknown): VariantData {
    return new StreamedData(
      this.#stream,
      [...this.#edits, filtering(checkFunction(keeps, "filter"))],
      this.#isAnnotated,
    );
  }

  annotate(annotate: (variant: Variant) => Annotation | undefined): VariantData {
    return new StreamedData(
      this.#stream,
      [...this.#edits, annotating(checkFunction(annotate, "annotate"))],
      true,
    );
  }

  close(): Promise<void> {
    return this.#stream.close();
  }

  #take(): () => Promise<Dataset> {
    const { cohort, job } = this.#stream;
    const open = this.#stream.take();
    return async () => {
      let dataset = await open();
      const numbers = infoNumbers(dataset.header.vcfMeta);
      for (const edit of this.#edits)
        dataset = mapBlocks(dataset, (block) => edit(block, cohort, numbers, job));
      if (this.#isAnnotated) dataset.header.source = { ...dataset.header.source, isAnnotated: true };
      return dataset;
    };
  }
}

const MOST_CELLS = 2 ** 32;

function withoutUndefined<T extends object>(facts: T): T {
  const known = {} as T;
  for (const name in facts) if (facts[name] !== undefined) known[name] = facts[name];
  return known;
}

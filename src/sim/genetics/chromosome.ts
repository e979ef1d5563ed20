import type { ChromosomeType, Sex } from "../../model/chromosome.js";
import { NucleotideSequence } from "../../model/nucleotides.js";
import { checkInteger, fail, type OneOrMany } from "../checks.js";
import type { Species } from "../species.js";
import { Tagged } from "../tagged.js";
import { EventTrack } from "./event-track.js";
import type { GenomicElement } from "./genomic-element.js";
import { type MapSex, SexedMap, type Stretch, stretchesOf } from "./rate-map.js";
import { MutationRegistry } from "./registry.js";

/** @internal */
export interface Tracks {
  crossovers: EventTrack;
  mutations: EventTrack<Stretch & { element: GenomicElement }>;
}

export interface ChromosomeIdentity {
  id: number;
  type: ChromosomeType;
  symbol: string;
  /** The contig's name in a VCF. */
  name: string;
  /** Absent where the elements and maps decide it. */
  length?: number;
}

type Ends = OneOrMany<number> | null;

/** @internal Substitutions change a sequence, so each holder needs its own. */
export const copySequence = ({ length, packed }: NucleotideSequence) =>
  new NucleotideSequence(length, new Uint8Array(packed));

export class Chromosome extends Tagged {
  readonly id: number;
  readonly type: ChromosomeType;
  readonly symbol: string;
  readonly name: string;
  /** @internal */
  readonly recombinationMap = new SexedMap("recombination rate", 0.5);
  /** @internal Rates, or in a nucleotide-based model the multipliers of the hotspot map. */
  readonly mutationMap: SexedMap;
  /** @internal */
  initialSequence: NucleotideSequence | undefined;
  /** @internal A blank one until the model starts. */
  registry: MutationRegistry;
  private readonly elements: GenomicElement[] = [];
  private fixedLength: number | undefined;
  /** Of females or hermaphrodites, and of males. */
  private tracks: Tracks[] = [];

  /** @internal */
  constructor(
    readonly species: Species,
    identity: ChromosomeIdentity,
    /** @internal Its place among the species' chromosomes. */
    readonly index: number,
  ) {
    super();
    ({ id: this.id, type: this.type, symbol: this.symbol, name: this.name } = identity);
    this.fixedLength = identity.length;
    this.mutationMap = species.nucleotideBased
      ? new SexedMap("hotspot multiplier", Infinity)
      : new SexedMap("mutation rate", 1);
    this.registry = new MutationRegistry(this, 1, undefined);
  }

  get length(): number {
    if (this.fixedLength !== undefined) return this.fixedLength;
    const reach = Math.max(this.recombinationMap.reach, this.mutationMap.reach);
    return 1 + this.elements.reduce((last, { endPosition }) => Math.max(last, endPosition), reach);
  }

  get lastPosition(): number {
    return this.length - 1;
  }

  get genomicElements(): GenomicElement[] {
    return [...this.elements];
  }

  /** The ancestral bases from `start` to `end`, both included, with the substitutions so far. */
  ancestralNucleotides(start = 0, end = this.lastPosition): string {
    const sequence = this.registry.ancestralSequence ?? this.initialSequence;
    if (!sequence) fail("only a nucleotide-based model has an ancestral sequence");
    checkInteger("end", end, checkInteger("start", start, 0), sequence.length - 1);
    return new TextDecoder().decode(sequence.letters(start, end + 1));
  }

  setRecombinationRate(rates: OneOrMany<number>, ends?: Ends, sex: MapSex = "*"): void {
    this.replaceMap(this.recombinationMap, rates, ends, sex);
  }

  setMutationRate(rates: OneOrMany<number>, ends?: Ends, sex: MapSex = "*"): void {
    if (this.species.nucleotideBased)
      fail("a nucleotide-based model has no mutation rate", "Use setHotspotMap.");
    this.replaceMap(this.mutationMap, rates, ends, sex);
  }

  setHotspotMap(multipliers: OneOrMany<number>, ends?: Ends, sex: MapSex = "*"): void {
    if (!this.species.nucleotideBased) fail("only a nucleotide-based model has a hotspot map");
    this.replaceMap(this.mutationMap, multipliers, ends, sex);
  }

  private replaceMap(map: SexedMap, rates: OneOrMany<number>, ends: Ends | undefined, sex: MapSex): void {
    this.species.seal();
    map.replace(rates, ends, sex, this.lastPosition);
    this.buildTracks();
  }

  /** @internal */
  addElement(element: GenomicElement): void {
    this.elements.push(element);
  }

  /** @internal Checks that the description is whole. */
  seal(): void {
    const { length, initialSequence, species } = this;
    this.checkElements(length);
    if (species.nucleotideBased) {
      if (!initialSequence) this.lacks("ancestral sequence", "initializeAncestralNucleotides");
      if (initialSequence.length !== length)
        fail(`the ancestral sequence has ${initialSequence.length} bases, but the chromosome has ${length}`);
      if (this.mutationMap.isEmpty) this.mutationMap.define(1, undefined, "*", false);
    }
    if (this.mutationMap.isEmpty) this.lacks("mutation rate", "initializeMutationRate");
    if (this.recombinationMap.isEmpty) this.lacks("recombination rate", "initializeRecombinationRate");
    this.mutationMap.checkComplete(length - 1);
    this.recombinationMap.checkComplete(length - 1);
    this.fixedLength = length;
    this.buildTracks();
    this.resetRegistry(initialSequence);
  }

  private lacks(what: string, method: string): never {
    return fail(`chromosome ${this.symbol} has no ${what}`, `Call ${method} before the model starts.`);
  }

  private checkElements(length: number): void {
    if (this.elements.length === 0) this.lacks("genomic element", "initializeGenomicElement");
    let last = -1;
    for (const { startPosition, endPosition } of this.elements.sort(
      (a, b) => a.startPosition - b.startPosition,
    )) {
      if (startPosition <= last) fail(`two genomic elements overlap at position ${startPosition}`);
      last = endPosition;
    }
    if (last >= length) fail(`a genomic element ends at ${last}, past the last position, ${length - 1}`);
  }

  /** @internal Wipes the mutations. Without a sequence, the present one is kept. */
  resetRegistry(sequence = this.registry.ancestralSequence): void {
    this.registry.isWiped = true;
    this.registry = new MutationRegistry(this, this.length, sequence && copySequence(sequence));
  }

  private buildTracks(): void {
    const { random, sexEnabled } = this.species;
    const stretches = (map: SexedMap, sex: Sex) =>
      stretchesOf(map.of(sex) ?? { rates: [] }, this.lastPosition);
    this.tracks = (sexEnabled ? (["F", "M"] as const) : (["H"] as const)).map((sex) => ({
      // A crossover at p falls between bases p - 1 and p, so there is none at 0.
      crossovers: new EventTrack(
        stretches(this.recombinationMap, sex).map((part) => ({ ...part, start: Math.max(1, part.start) })),
        random,
      ),
      mutations: new EventTrack(withinElements(stretches(this.mutationMap, sex), this.elements), random),
    }));
  }

  /** @internal `isMale` is 0 or 1. */
  tracksOf(isMale: number): Tracks {
    return this.tracks[isMale];
  }

  /** @internal */
  restartTracks(): void {
    for (const { crossovers, mutations } of this.tracks) {
      crossovers.restart();
      mutations.restart();
    }
  }
}

/** Both lists ascend. Mutations arise only where they meet. */
function withinElements(stretches: readonly Stretch[], elements: readonly GenomicElement[]) {
  const parts: (Stretch & { element: GenomicElement })[] = [];
  for (let s = 0, e = 0; s < stretches.length && e < elements.length; ) {
    const [stretch, element] = [stretches[s], elements[e]];
    const rate = stretch.rate * (element.genomicElementType.nucleotideRates?.maxRate ?? 1);
    const start = Math.max(stretch.start, element.startPosition);
    const end = Math.min(stretch.end, element.endPosition);
    if (start <= end && rate > 1) fail(`the hotspot map raises the mutation rate at ${start} above 1`);
    parts.push({ start, end, rate, element });
    if (stretch.end < element.endPosition) s++;
    else e++;
  }
  return parts;
}

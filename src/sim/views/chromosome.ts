import type { ChromosomeType } from "../../model/chromosome.js";
import { checkInteger, fail, type OneOrMany } from "../common/checks.js";
import { Dictionary, type Notes } from "../common/tagged.js";
import type { Ends, MapSex, SexedMap } from "../genetics/rate-map.js";
import type { ChromosomeState } from "../state/chromosome.js";
import type { MutationEntry } from "../state/mutation.js";
import type { GenomicElement } from "./genomic-element.js";
import { Mutation, Substitution } from "./mutation.js";
import type { Species } from "./species.js";

export class Chromosome extends Dictionary {
  protected static override printed = "id symbol type length";
  readonly id: number;
  readonly type: ChromosomeType;
  readonly symbol: string;
  readonly name: string;

  /** @internal */
  constructor(
    readonly species: Species,
    /** @internal */
    readonly state: ChromosomeState,
  ) {
    super();
    ({ id: this.id, type: this.type, symbol: this.symbol, name: this.name } = state);
  }

  protected get notes(): Notes {
    return this.state.notes;
  }

  get length(): number {
    return this.state.length;
  }

  get lastPosition(): number {
    return this.state.lastPosition;
  }

  get genomicElements(): GenomicElement[] {
    return [...this.state.elements] as GenomicElement[];
  }

  /** The ancestral bases from `start` to `end`, both included, with the substitutions so far. */
  ancestralNucleotides(start = 0, end = this.lastPosition): string {
    const sequence = this.state.registry.ancestralSequence ?? this.state.initialSequence;
    if (!sequence) fail("only a nucleotide-based model has an ancestral sequence");
    checkInteger("end", end, checkInteger("start", start, 0), sequence.length - 1);
    return new TextDecoder().decode(sequence.letters(start, end + 1));
  }

  setRecombinationRate(rates: OneOrMany<number>, ends?: Ends, sex: MapSex = "*"): void {
    this.replaceMap(this.state.recombinationMap, rates, ends, sex);
  }

  setMutationRate(rates: OneOrMany<number>, ends?: Ends, sex: MapSex = "*"): void {
    if (this.species.nucleotideBased)
      fail("a nucleotide-based model has no mutation rate", "Use setHotspotMap.");
    this.replaceMap(this.state.mutationMap, rates, ends, sex);
  }

  setHotspotMap(multipliers: OneOrMany<number>, ends?: Ends, sex: MapSex = "*"): void {
    if (!this.species.nucleotideBased) fail("only a nucleotide-based model has a hotspot map");
    this.replaceMap(this.state.mutationMap, multipliers, ends, sex);
  }

  private replaceMap(map: SexedMap, rates: OneOrMany<number>, ends: Ends | undefined, sex: MapSex): void {
    this.species.state.seal();
    map.replace(rates, ends, sex, this.lastPosition);
    this.state.buildTracks();
  }

  /** @internal The one object for a row of the pool. */
  mutation(row: number): Mutation {
    return this.mutationFor(this.state.registry.entry(row));
  }

  /** @internal */
  mutationFor(entry: MutationEntry): Mutation {
    entry.view ??= new Mutation(this, entry);
    return entry.view as Mutation;
  }

  /** @internal */
  get substitutions(): Substitution[] {
    return this.state.registry.substitutions.map((entry) => {
      entry.view ??= new Substitution(this, entry);
      return entry.view as Substitution;
    });
  }

  /** @internal */
  entryOf(mutation: Mutation): MutationEntry {
    if (!(mutation instanceof Mutation)) fail("only Mutation objects can be given");
    return mutation.chromosome === this ? mutation.entry : fail("the mutation belongs to another chromosome");
  }
}

import { BASES } from "../../model/nucleotides.js";
import { checkInteger, fail, listOf, type OneOrMany } from "../checks.js";
import type { Chromosome } from "../genetics/chromosome.js";
import {
  addMutations,
  addNewMutation,
  type NewMutationOptions,
  removeMutations,
} from "../genetics/editing.js";
import type { MutationTypeRef } from "../genetics/genomic-element.js";
import type { Mutation } from "../genetics/mutation.js";
import { NULL_GENOME } from "../genome/genome-store.js";
import { Tagged } from "../tagged.js";
import type { Individual } from "./individual.js";

/** One copy of one chromosome in one individual: what SLiM 4 calls a genome. */
export class Haplosome extends Tagged {
  /** @internal */
  constructor(
    readonly individual: Individual,
    readonly chromosome: Chromosome,
    /** 0 for the first copy, 1 for the second. */
    readonly chromosomeSubposition: number,
  ) {
    super();
  }

  /** @internal */
  override checkAlive(): void {
    this.individual.checkAlive();
  }

  /** @internal Its index in the store's haplosomes. */
  get at(): number {
    return 2 * this.individual.slot + this.chromosomeSubposition;
  }

  /** @internal */
  get genome(): number {
    if (this.isNullHaplosome) fail("a null haplosome has no mutations", "Check isNullHaplosome first.");
    if (this.individual.isDeferred && this.individual.index < 0)
      fail("the haplosomes of a deferred offspring cannot be used until reproduction is over");
    return this.chromosome.registry.store.haplosomes[this.at];
  }

  get isNullHaplosome(): boolean {
    return this.chromosome.registry.store.haplosomes[this.at] === NULL_GENOME;
  }

  get haplosomePedigreeID(): number {
    return 2 * this.individual.pedigreeID + this.chromosomeSubposition;
  }

  /** In order of position. */
  get mutations(): Mutation[] {
    const { registry } = this.chromosome;
    return registry.store.slotsOf(this.genome).map((slot) => registry.view(slot));
  }

  private slotsOfType(mutationType: MutationTypeRef): number[] {
    const { id } = this.chromosome.species.mutationType(mutationType);
    const { store } = this.chromosome.registry;
    return store.slotsOf(this.genome).filter((slot) => store.pool.table.type[slot] === id);
  }

  mutationsOfType(mutationType: MutationTypeRef): Mutation[] {
    return this.slotsOfType(mutationType).map((slot) => this.chromosome.registry.view(slot));
  }

  countOfMutationsOfType(mutationType: MutationTypeRef): number {
    return this.slotsOfType(mutationType).length;
  }

  /** The sum of their selection coefficients. */
  sumOfMutationsOfType(mutationType: MutationTypeRef): number {
    const { selection } = this.chromosome.registry.store.pool.table;
    return this.slotsOfType(mutationType).reduce((sum, slot) => sum + selection[slot], 0);
  }

  containsMutation(mutation: Mutation): boolean {
    if (mutation.chromosome !== this.chromosome) fail("the mutation belongs to another chromosome");
    return mutation.slot >= 0 && this.chromosome.registry.store.includes(this.genome, mutation.slot);
  }

  containsMarkerMutation(mutationType: MutationTypeRef, position: number): boolean {
    const { registry, species, lastPosition } = this.chromosome;
    const type = species.mutationType(mutationType);
    const stack = registry.store.stackAt(this.genome, checkInteger("position", position, 0, lastPosition));
    return stack.some((slot) => registry.typeOf(slot) === type);
  }

  /** Its bases from `start` to `end`, both included. */
  nucleotides(start = 0, end = this.chromosome.lastPosition): string {
    const letters = new TextEncoder().encode(this.chromosome.ancestralNucleotides(start, end));
    const { store } = this.chromosome.registry;
    const { position, nucleotide } = store.pool.table;
    for (const slot of store.slotsOf(this.genome))
      if (nucleotide[slot] >= 0 && position[slot] >= start && position[slot] <= end)
        letters[position[slot] - start] = BASES.charCodeAt(nucleotide[slot]);
    return new TextDecoder().decode(letters);
  }

  addNewMutation(
    mutationType: MutationTypeRef,
    selectionCoeff: number,
    position: number,
    options: NewMutationOptions = {},
  ): Mutation {
    return addNewMutation([this], mutationType, selectionCoeff, position, options);
  }

  addNewDrawnMutation(
    mutationType: MutationTypeRef,
    position: number,
    options: NewMutationOptions = {},
  ): Mutation {
    const type = this.chromosome.species.mutationType(mutationType);
    return this.addNewMutation(type, type.drawSelectionCoefficient(), position, options);
  }

  addMutations(mutations: OneOrMany<Mutation>): void {
    addMutations([this], listOf(mutations));
  }

  /** Without an argument, all of them. */
  removeMutations(mutations: OneOrMany<Mutation> = this.mutations): void {
    removeMutations(this, listOf(mutations));
  }
}

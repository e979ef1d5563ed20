import type { NucleotideSequence } from "../../model/nucleotides.js";
import { fail } from "../checks.js";
import { Compactor } from "../genome/compactor.js";
import { findFixed, removeFixed } from "../genome/fixation.js";
import { GenomeStore } from "../genome/genome-store.js";
import { tally } from "../genome/tally.js";
import type { Chromosome } from "./chromosome.js";
import { Mutation, type MutationFacts, Substitution, writeFacts } from "./mutation.js";
import type { MutationType } from "./mutation-type.js";

/** The mutations and substitutions of one chromosome, with their rules. Loading a population replaces it. */
export class MutationRegistry {
  readonly store: GenomeStore;
  readonly compactor: Compactor;
  readonly substitutions: Substitution[] = [];
  isWiped = false;
  private readonly views = new Map<number, Mutation>();
  private readonly substitutionsByPosition = new Map<number, Substitution[]>();
  private tallied: { revision: number; counts: Int32Array } | undefined;

  constructor(
    readonly chromosome: Chromosome,
    length: number,
    readonly ancestralSequence: NucleotideSequence | undefined,
  ) {
    const runs = chromosome.species.options.mutationRuns;
    this.store = new GenomeStore(length, 2 ** Math.ceil(Math.log2(Math.max(1, runs))));
    this.compactor = new Compactor(this.store, runs > 0, (slot) => this.release(slot));
  }

  /** Returns the slot of a mutation that no haplosome has yet. */
  add(facts: MutationFacts): number {
    const slot = this.store.pool.allocate();
    this.write(slot, facts);
    return slot;
  }

  private write(slot: number, facts: MutationFacts): boolean {
    const { pool } = this.store;
    writeFacts(pool.table, slot, facts);
    return pool.weigh(slot, facts.type);
  }

  typeOf(slot: number): MutationType {
    return this.chromosome.species.mutationTypeWithId(this.store.pool.table.type[slot]);
  }

  factsOf(slot: number): MutationFacts {
    const { table } = this.store.pool;
    return {
      id: table.id[slot],
      position: table.position[slot],
      type: this.typeOf(slot),
      selection: table.selection[slot],
      originSubpopulation: table.originSubpopulation[slot],
      originTick: table.originTick[slot],
      nucleotide: table.nucleotide[slot],
    };
  }

  view(slot: number): Mutation {
    return this.views.get(slot) ?? this.attach(new Mutation(this, this.factsOf(slot)), slot);
  }

  tagOf(slot: number): bigint | undefined {
    return this.views.get(slot)?.savedTag;
  }

  private attach(mutation: Mutation, slot: number): Mutation {
    mutation.slot = slot;
    this.views.set(slot, mutation);
    return mutation;
  }

  /** The slot of a mutation that is about to be added to a haplosome. One that was lost gets a new slot. */
  enlist(mutation: Mutation): number {
    if (mutation.chromosome !== this.chromosome) fail("the mutation belongs to another chromosome");
    if (mutation.isFixed) fail("the mutation has become a substitution, and cannot be added again");
    if (mutation.slot < 0) this.attach(mutation, this.add(mutation.facts));
    return mutation.slot;
  }

  update(mutation: Mutation): void {
    this.chromosome.species.recorder?.revised.add(mutation.facts);
    this.chromosome.species.noteFitnessChange();
    if (mutation.slot >= 0 && this.write(mutation.slot, mutation.facts)) this.store.forgetSelected();
  }

  reweigh(type: MutationType): void {
    const { pool } = this.store;
    this.chromosome.species.noteFitnessChange();
    let changed = false;
    for (let slot = 0; slot < pool.top; slot++)
      if (pool.inUse[slot] && pool.table.type[slot] === type.id) changed = pool.weigh(slot, type) || changed;
    if (changed) this.store.forgetSelected();
  }

  private release(slot: number): void {
    this.store.pool.release(slot);
    const view = this.views.size > 0 && this.views.get(slot);
    if (!view) return;
    view.slot = -1;
    this.views.delete(slot);
  }

  /** Applies the stack policy for a mutation that is to join a genome. Returns whether it may. */
  makeRoom(genome: number, slot: number, type: MutationType): boolean {
    const { store } = this;
    if (type.mutationStackPolicy !== "s") {
      for (const other of store.stackAt(genome, store.pool.table.position[slot])) {
        if (this.typeOf(other).mutationStackGroup !== type.mutationStackGroup) continue;
        if (type.mutationStackPolicy === "f") return false;
        store.remove(genome, other);
      }
    }
    return true;
  }

  /** The code of the genome's base. Off either end of the chromosome it is A, as in SLiM. */
  baseAt(genome: number, position: number): number {
    const { store, ancestralSequence } = this;
    if (!ancestralSequence || position < 0 || position >= store.length) return 0;
    const { nucleotide } = store.pool.table;
    const top = store.stackAt(genome, position).findLast((slot) => nucleotide[slot] >= 0);
    return top === undefined ? ancestralSequence.at(position) : nucleotide[top];
  }

  /** The number of copies of each slot in the whole species. */
  counts(): Int32Array {
    const { roster } = this.chromosome.species;
    if (this.tallied?.revision !== roster.revision) {
      const counts = tally(this.store, this.store.genomesOf(roster.living()));
      this.tallied = { revision: roster.revision, counts };
    }
    return this.tallied.counts;
  }

  addSubstitution(facts: MutationFacts, tick: number): Substitution {
    const substitution = new Substitution(this, facts, tick);
    this.substitutions.push(substitution);
    this.substitutionsByPosition.set(facts.position, [...this.substitutionsAt(facts.position), substitution]);
    return substitution;
  }

  substitutionsAt(position: number): readonly Substitution[] {
    return this.substitutionsByPosition.get(position) ?? [];
  }

  /** Turns the mutations that all of the living carry into substitutions, where their types allow it. */
  substituteFixed(tick: number): void {
    const { store } = this;
    const { roster, mutationTypes } = this.chromosome.species;
    const converting = mutationTypes.filter((type) => type.convertToSubstitution);
    if (converting.length === 0) return;
    const carriers = store.genomesOf(roster.living());
    const allConvert = converting.length === mutationTypes.length;
    const fixed = findFixed(store, carriers, (slot) => allConvert || this.typeOf(slot).convertToSubstitution);
    if (fixed.length === 0) return;
    removeFixed(store, carriers, fixed);
    for (const slot of store.pool.sort(fixed)) {
      const facts = this.factsOf(slot);
      this.addSubstitution(facts, tick).savedTag = this.tagOf(slot);
      if (facts.nucleotide >= 0) this.ancestralSequence?.set(facts.position, facts.nucleotide);
      const view = this.views.get(slot);
      if (view) view.wasSubstituted = true;
      this.release(slot);
    }
    roster.revision++;
  }
}

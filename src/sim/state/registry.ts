import { withRoom } from "../../model/grow.js";
import type { NucleotideSequence } from "../../model/nucleotides.js";
import { fail } from "../common/checks.js";
import type { Notes } from "../common/tagged.js";
import { Compactor } from "../genome/compactor.js";
import { FixationFinder, removeFixed } from "../genome/fixation.js";
import { GenomeStore } from "../genome/genome-store.js";
import { PairWeigher } from "../genome/pair-weigher.js";
import { Census } from "./census.js";
import {
  factsAt,
  type MutationEntry,
  type MutationFacts,
  type MutationRules,
  writeFacts,
} from "./mutation.js";
import type { SpeciesState } from "./species.js";
import { joinRows } from "./subpopulation.js";

/** The mutations and substitutions of one chromosome, with their rules. Loading a population replaces it. */
export class MutationRegistry {
  readonly store: GenomeStore;
  readonly census: Census;
  readonly weigher: PairWeigher;
  readonly substitutions: MutationEntry[] = [];
  /** By row. */
  readonly entries = new Map<number, MutationEntry>();
  /** The row that `mutation` callbacks are looking at, which no genome holds yet. */
  proposed = -1;
  isWiped = false;
  readonly compactor: Compactor;
  private readonly fixation: FixationFinder;
  /** Room for the genomes of the living, which would cost more to allocate in each tick than to list. */
  private carriers = new Int32Array(0);
  private readonly substitutionsByPosition = new Map<number, MutationEntry[]>();

  constructor(
    private readonly species: SpeciesState,
    length: number,
    readonly ancestralSequence: NucleotideSequence | undefined,
  ) {
    const runs = species.options.mutationRuns;
    this.store = new GenomeStore(length, 2 ** Math.ceil(Math.log2(Math.max(1, runs))));
    this.census = new Census(species, this.store);
    this.weigher = new PairWeigher(this.store);
    this.fixation = new FixationFinder(this.store);
    this.compactor = new Compactor(this.store, runs > 0, (row) => this.release(row));
  }

  /** Returns the row of a mutation that no haplosome has yet. */
  add(facts: MutationFacts): number {
    const row = this.store.pool.allocate();
    this.write(row, facts);
    return row;
  }

  /** Returns whether it changed between neutral and selected. */
  write(row: number, facts: MutationFacts): boolean {
    const { pool } = this.store;
    writeFacts(pool.table, row, facts);
    return pool.weigh(row, facts.type);
  }

  typeOf(row: number): MutationRules {
    return this.species.mutationType(this.store.pool.table.type[row]);
  }

  private factsOf(row: number): MutationFacts {
    return factsAt(this.store.pool.table, row, this.typeOf(row));
  }

  entry(row: number): MutationEntry {
    const known = this.entries.get(row);
    if (known) return known;
    const entry = { facts: this.factsOf(row), notes: {}, row, view: undefined };
    this.entries.set(row, entry);
    return entry;
  }

  /** The row of a mutation that is about to be added to a haplosome. One that was lost gets a new row. */
  enlist(entry: MutationEntry): number {
    if (entry.fixationTick !== undefined)
      fail("the mutation has become a substitution, and cannot be added again");
    if (entry.row < 0) entry.row = this.add(entry.facts);
    this.entries.set(entry.row, entry);
    return entry.row;
  }

  reweigh(type: MutationRules): void {
    const { pool } = this.store;
    let changed = false;
    for (let row = 0; row < pool.top; row++)
      if (pool.inUse[row] && pool.table.type[row] === type.id) changed = pool.weigh(row, type) || changed;
    if (changed) this.store.forgetSelected();
  }

  /** Frees what nobody holds, if there is enough of it or if `coming` mutations are about to join each genome. */
  compact(coming?: number): void {
    const { species } = this;
    if (this.compactor.isDue || coming !== undefined)
      this.compactor.run(joinRows([species.living(), species.killed]), coming);
  }

  private release(row: number): void {
    this.store.pool.release(row);
    const entry = this.entries.size > 0 && this.entries.get(row);
    if (!entry) return;
    entry.row = -1;
    this.entries.delete(row);
  }

  /** Applies the stack policy for a mutation that is to join a genome. Returns whether it may. */
  makeRoom(genome: number, row: number, type: MutationRules): boolean {
    const { store } = this;
    if (type.mutationStackPolicy === "s") return true;
    for (const other of store.stackAt(genome, store.pool.table.position[row])) {
      if (this.typeOf(other).mutationStackGroup !== type.mutationStackGroup) continue;
      if (type.mutationStackPolicy === "f") return false;
      store.remove(genome, other);
    }
    return true;
  }

  /** The code of the genome's base. Off either end of the chromosome it is A, as in SLiM. */
  baseAt(genome: number, position: number): number {
    const { store, ancestralSequence } = this;
    if (!ancestralSequence || position < 0 || position >= store.length) return 0;
    const { nucleotide } = store.pool.table;
    const top = store.stackAt(genome, position).findLast((row) => nucleotide[row] >= 0);
    return top === undefined ? ancestralSequence.at(position) : nucleotide[top];
  }

  addSubstitution(facts: MutationFacts, fixationTick: number, notes: Notes = {}): void {
    const entry = { facts, notes, row: -1, fixationTick };
    this.substitutions.push(entry);
    this.substitutionsByPosition.set(facts.position, [...this.substitutionsAt(facts.position), entry]);
  }

  substitutionsAt(position: number): readonly MutationEntry[] {
    return this.substitutionsByPosition.get(position) ?? [];
  }

  /** Turns the mutations that all of the living carry into substitutions, where their types allow it. */
  substituteFixed(tick: number): void {
    const { store, species } = this;
    const types = [...species.mutationTypes.values()];
    if (!types.some((type) => type.convertToSubstitution)) return;
    const converts = types.every((type) => type.convertToSubstitution)
      ? undefined
      : (row: number) => this.typeOf(row).convertToSubstitution;
    const living = species.living();
    this.carriers = withRoom(this.carriers, 2 * living.length);
    const carriers = store.genomesOf(living, this.carriers);
    const fixed = this.fixation.find(carriers, converts);
    if (fixed.length === 0) return;
    removeFixed(store, carriers, fixed);
    for (const row of store.pool.sort(fixed)) {
      const facts = this.factsOf(row);
      const entry = this.entries.get(row);
      this.addSubstitution(facts, tick, { ...entry?.notes });
      if (facts.nucleotide >= 0) this.ancestralSequence?.set(facts.position, facts.nucleotide);
      if (entry) entry.fixationTick = tick;
      this.release(row);
    }
    species.revision++;
  }
}

import type { Mutations } from "../../model/mutations.js";
import { BASES, baseCode } from "../../model/nucleotides.js";
import { checkNumber, fail, show } from "../checks.js";
import { Tagged } from "../tagged.js";
import type { Chromosome } from "./chromosome.js";
import type { MutationType } from "./mutation-type.js";
import type { MutationRegistry } from "./registry.js";

export interface MutationFacts {
  id: bigint;
  position: number;
  type: MutationType;
  selection: number;
  originSubpopulation: number;
  originTick: number;
  /** A base's code, or -1. */
  nucleotide: number;
}

/** @internal */
export function writeFacts(table: Mutations, row: number, facts: MutationFacts): void {
  table.id[row] = facts.id;
  table.position[row] = facts.position;
  table.type[row] = facts.type.id;
  table.selection[row] = facts.selection;
  table.originSubpopulation[row] = facts.originSubpopulation;
  table.originTick[row] = facts.originTick;
  table.nucleotide[row] = facts.nucleotide;
}

export function parseBase(base: string): number {
  const code = typeof base === "string" ? baseCode(base) : -1;
  return code >= 0 ? code : fail(`a nucleotide must be A, C, G or T, not ${show(base)}`);
}

/** What a mutation and a substitution have in common. */
export class Variant extends Tagged {
  /** @internal */
  constructor(
    /** @internal */
    readonly registry: MutationRegistry,
    private readonly knownFacts: MutationFacts,
  ) {
    super();
  }

  /** @internal */
  override checkAlive(): void {
    if (this.registry.isWiped)
      fail("this mutation was wiped when a population was loaded", "Look it up again in the new population.");
  }

  /** @internal */
  get facts(): MutationFacts {
    this.checkAlive();
    return this.knownFacts;
  }

  /** A bigint only where a number could not hold it. */
  get id(): number | bigint {
    const { id } = this.facts;
    return id > Number.MAX_SAFE_INTEGER ? id : Number(id);
  }

  get chromosome(): Chromosome {
    this.checkAlive();
    return this.registry.chromosome;
  }

  get position(): number {
    return this.facts.position;
  }

  get mutationType(): MutationType {
    return this.facts.type;
  }

  get selectionCoeff(): number {
    return this.facts.selection;
  }

  get originTick(): number {
    return this.facts.originTick;
  }

  /** The subpopulation in which it arose, or -1. */
  get subpopID(): number {
    return this.facts.originSubpopulation;
  }

  get nucleotide(): string {
    return BASES[this.facts.nucleotide] ?? fail("this mutation is not nucleotide-based");
  }
}

export class Substitution extends Variant {
  /** @internal */
  constructor(
    registry: MutationRegistry,
    facts: MutationFacts,
    readonly fixationTick: number,
  ) {
    super(registry, facts);
  }
}

/** It stays readable after it is lost or fixed. */
export class Mutation extends Variant {
  /** @internal Its place in the pool; -1 once it has left. */
  slot = -1;
  /** @internal */
  wasSubstituted = false;

  get isSegregating(): boolean {
    this.checkAlive();
    return this.registry.counts()[this.slot] > 0;
  }

  /** Whether it has become a substitution. */
  get isFixed(): boolean {
    this.checkAlive();
    return this.wasSubstituted;
  }

  setSelectionCoeff(selectionCoeff: number): void {
    this.facts.selection = Math.fround(checkNumber("selectionCoeff", selectionCoeff));
    this.registry.update(this);
  }

  setMutationType(mutationType: MutationType | number | string): void {
    const type = this.chromosome.species.mutationType(mutationType);
    if (type.nucleotideBased !== this.mutationType.nucleotideBased)
      fail("a mutation cannot change between a nucleotide-based type and another");
    this.facts.type = type;
    this.registry.update(this);
  }

  setNucleotide(nucleotide: string): void {
    if (!this.mutationType.nucleotideBased) fail("this mutation is not nucleotide-based");
    this.facts.nucleotide = parseBase(nucleotide);
    this.registry.update(this);
  }
}

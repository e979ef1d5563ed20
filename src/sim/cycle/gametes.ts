import { BASES } from "../../model/nucleotides.js";
import { checkInteger, fail, show } from "../checks.js";
import type { Chromosome, Tracks } from "../genetics/chromosome.js";
import type { GenomicElement } from "../genetics/genomic-element.js";
import { Mutation, type MutationFacts } from "../genetics/mutation.js";
import type { NucleotideRates } from "../genetics/mutation-matrix.js";
import type { Haplosome } from "../population/haplosome.js";
import type { Species } from "../species.js";
import type { ScriptBlock } from "./blocks.js";

const NO_BREAKS = new Float64Array(0);

/** Fills an offspring's haplosomes. Haplosomes are named by their index in the store: 2 * slot, or one more. */
export class GameteMaker {
  recombinationBlocks: ScriptBlock<"recombination">[] = [];
  mutationBlocks: ScriptBlock<"mutation">[] = [];
  // The gamete in the making.
  private first = 0;
  private second = 0;
  private breaks: Float64Array = NO_BREAKS;
  private breakCount = 0;

  constructor(private readonly species: Species) {}

  clone(chromosome: Chromosome, to: number, from: number): void {
    const { species } = this;
    const { haplosomes } = chromosome.registry.store;
    this.first = from;
    this.breakCount = 0;
    haplosomes[to] = haplosomes[from];
    species.recorder?.recordCopy(chromosome, to, from);
    const { mutations } = chromosome.tracksOf(species.roster.isMale[from >>> 1]);
    const count = mutations.draw();
    if (count > 0) this.mutate(chromosome, to, mutations, count, false);
  }

  /** The maps are those of the owner of `one`. */
  cross(chromosome: Chromosome, to: number, one: number, other: number): void {
    const { species } = this;
    const { store } = chromosome.registry;
    const { crossovers, mutations } = chromosome.tracksOf(species.roster.isMale[one >>> 1]);
    this.first = one + species.random.coin() * (other - one);
    this.second = one + other - this.first;
    this.breakCount = crossovers.draw();
    if (this.breakCount > 0) this.breaks = crossovers.positions;
    if (this.recombinationBlocks.length > 0) this.reviseBreaks(chromosome, one >>> 1);
    const start = store.haplosomes[this.first];
    const isNew = this.breakCount > 0 && start !== store.haplosomes[this.second];
    store.haplosomes[to] = isNew
      ? store.recombine(start, store.haplosomes[this.second], this.breaks, this.breakCount)
      : start;
    species.recorder?.recordGamete(chromosome, to, this.first, this.second, this.breaks, this.breakCount);
    const count = mutations.draw();
    if (count > 0) this.mutate(chromosome, to, mutations, count, isNew);
  }

  private haplosomeAt(chromosome: Chromosome, at: number): Haplosome {
    return this.species.roster.view(at >>> 1).haplosomesForChromosome(chromosome)[at & 1];
  }

  private reviseBreaks(chromosome: Chromosome, parent: number): void {
    const { roster } = this.species;
    for (const block of this.recombinationBlocks) {
      if (!block.appliesTo(roster.home[parent])) continue;
      const individual = roster.view(parent);
      const breakpoints = [...this.breaks.subarray(0, this.breakCount)];
      const revised =
        block.handler({
          individual,
          subpop: individual.subpopulation,
          haplosome1: this.haplosomeAt(chromosome, this.first),
          haplosome2: this.haplosomeAt(chromosome, this.second),
          breakpoints,
        }) ?? breakpoints;
      if (typeof revised !== "object" || revised.length === undefined)
        fail(`a recombination callback must return breakpoints or nothing, not ${show(revised)}`);
      const checked = Array.from(revised, (at) =>
        checkInteger("a breakpoint", at, 0, chromosome.lastPosition),
      );
      this.breaks = Float64Array.from(new Set(checked)).sort();
      this.breakCount = this.breaks.length;
    }
  }

  /** The parental haplosome that the gamete copies at a position. */
  private sourceAt(position: number): number {
    let passed = 0;
    while (passed < this.breakCount && this.breaks[passed] <= position) passed++;
    return passed & 1 ? this.second : this.first;
  }

  private mutate(
    chromosome: Chromosome,
    to: number,
    track: Tracks["mutations"],
    count: number,
    isNew: boolean,
  ) {
    const { registry } = chromosome;
    const { store } = registry;
    const genome = isNew ? store.haplosomes[to] : store.copy(store.haplosomes[to]);
    store.haplosomes[to] = genome;
    const { recorder } = this.species;
    if (count === 1) {
      const slot = this.arise(chromosome, genome, track, 0);
      if (slot < 0) return;
      store.insert(genome, slot);
      recorder?.recordState(chromosome, to, track.positions[0]);
      return;
    }
    const slots: number[] = [];
    for (let i = 0; i < count; i++) {
      const slot = this.arise(chromosome, genome, track, i);
      if (slot >= 0) slots.push(slot);
    }
    store.insertAll(genome, slots);
    if (recorder)
      for (const slot of slots) recorder.recordState(chromosome, to, store.pool.table.position[slot]);
  }

  /** The slot of the mutation that one of the track's events brings to the genome, or -1. */
  private arise(chromosome: Chromosome, genome: number, track: Tracks["mutations"], event: number): number {
    const { registry } = chromosome;
    const { element } = track.stretches[track.stretchAt[event]];
    const facts = this.propose(chromosome, element, track.positions[event]);
    if (!facts) return -1;
    if (this.mutationBlocks.length === 0) {
      const slot = registry.add(facts);
      return registry.makeRoom(genome, slot, facts.type) ? slot : -1;
    }
    const slot = this.review(chromosome, element, facts);
    if (slot < 0 || registry.store.includes(genome, slot)) return -1;
    return registry.makeRoom(genome, slot, registry.typeOf(slot)) ? slot : -1;
  }

  private propose(
    chromosome: Chromosome,
    element: GenomicElement,
    position: number,
  ): MutationFacts | undefined {
    const { community, roster } = this.species;
    const { nucleotideRates } = element.genomicElementType;
    const nucleotide = nucleotideRates ? this.drawBase(chromosome, nucleotideRates, position) : -1;
    if (nucleotideRates && nucleotide < 0) return undefined;
    const type = element.genomicElementType.drawMutationType();
    return {
      id: community.nextMutationId++,
      position,
      type,
      selection: Math.fround(type.drawSelectionCoefficient()),
      originSubpopulation: roster.home[this.first >>> 1],
      originTick: community.tick,
      nucleotide,
    };
  }

  private drawBase({ registry }: Chromosome, rates: NucleotideRates, position: number): number {
    const background = registry.store.haplosomes[this.sourceAt(position)];
    const base = registry.baseAt(background, position);
    const context = rates.usesTriplets
      ? 16 * registry.baseAt(background, position - 1) + 4 * base + registry.baseAt(background, position + 1)
      : base;
    return rates.pick(context, this.species.random.uniform());
  }

  /** Runs the mutation callbacks. Returns the slot to add, or -1. */
  private review(chromosome: Chromosome, element: GenomicElement, facts: MutationFacts): number {
    const { registry } = chromosome;
    let mut = new Mutation(registry, facts);
    for (const block of this.mutationBlocks) {
      if (!block.appliesTo(facts.originSubpopulation, mut.mutationType.id)) continue;
      const haplosome = this.haplosomeAt(chromosome, this.sourceAt(facts.position));
      const parent = haplosome.individual;
      const originalNuc =
        registry.ancestralSequence && BASES[registry.baseAt(haplosome.genome, facts.position)];
      const verdict = block.handler({
        mut,
        haplosome,
        element,
        originalNuc,
        parent,
        subpop: parent.subpopulation,
      });
      if (verdict === false) return -1;
      if (verdict instanceof Mutation) mut = verdict;
      else if ((verdict ?? true) !== true)
        fail(`a mutation callback must return true, false or a Mutation, not ${show(verdict)}`);
      if (mut.position !== facts.position)
        fail("a mutation callback returned a mutation at another position");
    }
    return registry.enlist(mut);
  }
}

import { withRoom } from "../../model/grow.js";
import type { NucleotideRates } from "../genetics/mutation-matrix.js";
import { NO_BREAKS } from "../recording/recorder.js";
import type { ChromosomeState, Element, Tracks } from "../state/chromosome.js";
import type { MutationRegistry } from "../state/registry.js";
import type { Callbacks } from "./callbacks.js";
import type { SpeciesEngine } from "./species.js";

/** Up to this many new mutations go into a gamete one by one. */
const FEW = 4;

/** Crossovers or mutations, gamete by gamete and then by position. Targets and sources are haplosomes. */
class PendingEvents {
  count = 0;
  target = new Int32Array(64);
  source = new Int32Array(64);
  position = new Float64Array(64);

  add(target: number, source: number, position: number): void {
    if (this.count === this.target.length) {
      this.target = withRoom(this.target, this.count + 1);
      this.source = withRoom(this.source, this.count + 1);
      this.position = withRoom(this.position, this.count + 1);
    }
    this.target[this.count] = target;
    this.source[this.count] = source;
    this.position[this.count++] = position;
  }

  endOfGamete(start: number): number {
    let end = start + 1;
    while (end < this.count && this.target[end] === this.target[start]) end++;
    return end;
  }
}

/**
 * Fills offspring's haplosomes. Each starts as a parent's strand, and its crossovers and mutations wait for `finish`,
 * which can then fetch the lists of many gametes from memory at once.
 */
export class GameteMaker {
  private onRecombination: Callbacks["recombination"] | undefined = undefined;
  private onMutation: Callbacks["mutation"] | undefined = undefined;
  /** Their source is the strand that the gamete does not start on. */
  private readonly crossovers = new PendingEvents();
  /** Their source is the strand that the gamete copies there. */
  private readonly mutations = new PendingEvents();
  private readonly elements: Element[] = [];

  constructor(private readonly species: SpeciesEngine) {}

  prepare(): void {
    this.onRecombination = this.species.callback("recombination");
    this.onMutation = this.species.callback("mutation");
    this.crossovers.count = this.mutations.count = 0;
  }

  clone(chromosome: ChromosomeState, to: number, from: number): void {
    this.species.recorder?.recordCopy(chromosome, to, from);
    const tracks = chromosome.tracks[this.species.individuals.isMale[from >>> 1]];
    this.start(chromosome, to, from, from, NO_BREAKS, 0, tracks);
  }

  /** The maps are those of the owner of `one`. */
  cross(chromosome: ChromosomeState, to: number, one: number, other: number): void {
    const { individuals, community, recorder } = this.species;
    const tracks = chromosome.tracks[individuals.isMale[one >>> 1]];
    const first = one + community.random.coin() * (other - one);
    const second = one + other - first;
    let count = tracks.crossovers.draw();
    let breaks: Float64Array = tracks.crossovers.positions;
    if (this.onRecombination) {
      breaks = this.onRecombination(one >>> 1, chromosome, first, second, breaks.subarray(0, count));
      count = breaks.length;
    }
    recorder?.recordGamete(chromosome, to, first, second, breaks, count);
    for (let i = 0; i < count; i++) this.crossovers.add(to, second, breaks[i]);
    this.start(chromosome, to, first, second, breaks, count, tracks);
  }

  /** `cross` for both haplosomes of many offspring, on an autosome. Most gametes are plain copies of a strand. */
  crossAll(
    chromosome: ChromosomeState,
    offspring: Int32Array,
    parents: Int32Array,
    start: number,
    end: number,
  ): void {
    const { haplosomes } = chromosome.registry.store;
    const { random } = this.species.community;
    const { tracks } = chromosome;
    const isWatched = Boolean(this.species.recorder ?? this.onRecombination);
    for (let k = 0; k < 2; k++) {
      const { crossovers, mutations } = tracks[k % tracks.length];
      for (let i = start; i < end; i++) {
        const quiet = isWatched ? 0 : Math.min(crossovers.quiet, mutations.quiet, end - i);
        crossovers.quiet -= quiet;
        mutations.quiet -= quiet;
        for (const stop = i + quiet; i < stop; i++)
          haplosomes[(offspring[i] << 1) | k] = haplosomes[(parents[(i << 1) | k] << 1) | random.coin()];
        if (i === end) break;
        const from = 2 * parents[2 * i + k];
        this.cross(chromosome, 2 * offspring[i] + k, from, from + 1);
      }
    }
  }

  private start(
    chromosome: ChromosomeState,
    to: number,
    first: number,
    second: number,
    breaks: Float64Array,
    breakCount: number,
    { mutations: track }: Tracks,
  ): void {
    const { haplosomes } = chromosome.registry.store;
    haplosomes[to] = haplosomes[first];
    for (let i = 0, passed = 0, count = track.draw(); i < count; i++) {
      while (passed < breakCount && breaks[passed] <= track.positions[i]) passed++;
      this.elements[this.mutations.count] = track.stretches[track.stretchAt[i]].element;
      this.mutations.add(to, passed & 1 ? second : first, track.positions[i]);
    }
  }

  /** Completes the gametes that were begun, which must all be of this chromosome. */
  finish(chromosome: ChromosomeState): void {
    const { crossovers, mutations } = this;
    if (crossovers.count + mutations.count === 0) return;
    const { store } = chromosome.registry;
    const { haplosomes, top: firstNewGenome } = store;
    store.prefetch(crossovers.target, crossovers.position, crossovers.count);
    store.prefetch(crossovers.source, crossovers.position, crossovers.count);
    store.prefetch(mutations.source, mutations.position, mutations.count);
    for (let start = 0, end = 0; start < crossovers.count; start = end) {
      end = crossovers.endOfGamete(start);
      const to = crossovers.target[start];
      const other = haplosomes[crossovers.source[start]];
      if (haplosomes[to] !== other)
        haplosomes[to] = store.recombine(haplosomes[to], other, crossovers.position, start, end);
    }
    for (let start = 0, end = 0; start < mutations.count; start = end) {
      end = mutations.endOfGamete(start);
      const to = mutations.target[start];
      if (haplosomes[to] < firstNewGenome) haplosomes[to] = store.copy(haplosomes[to]);
      this.mutate(chromosome, to, start, end);
    }
    crossovers.count = mutations.count = 0;
  }

  private mutate(chromosome: ChromosomeState, to: number, start: number, end: number): void {
    const { store } = chromosome.registry;
    const { recorder } = this.species;
    const genome = store.haplosomes[to];
    const many: number[] | undefined = end - start > FEW ? [] : undefined;
    for (let i = start; i < end; i++) {
      const mutation = this.arise(chromosome, genome, i);
      if (mutation < 0) continue;
      if (many) many.push(mutation);
      else {
        store.insert(genome, mutation);
        recorder?.recordState(chromosome, to, this.mutations.position[i]);
      }
    }
    if (!many) return;
    store.insertAll(genome, many);
    if (recorder)
      for (const row of many) recorder.recordState(chromosome, to, store.pool.table.position[row]);
  }

  /** The mutation that one of the pending events brings to the genome, or -1. */
  private arise(chromosome: ChromosomeState, genome: number, event: number): number {
    const { community, individuals } = this.species;
    const { registry } = chromosome;
    const { pool } = registry.store;
    const element = this.elements[event];
    const position = this.mutations.position[event];
    const source = this.mutations.source[event];
    const { nucleotideRates } = element.genomicElementType;
    const nucleotide = nucleotideRates ? this.drawBase(registry, nucleotideRates, source, position) : -1;
    if (nucleotideRates && nucleotide < 0) return -1;
    const type = element.genomicElementType.drawMutationType();
    const selection = type.drawSelectionCoefficient();
    // Written in place, since an object for each new mutation would cost as much as all the rest.
    const row = pool.allocate();
    const { table } = pool;
    pool.takeId(row, community.nextMutationIdWords);
    table.position[row] = position;
    table.type[row] = type.id;
    table.selection[row] = selection;
    table.originSubpopulation[row] = individuals.home[source >>> 1];
    table.originTick[row] = community.tick;
    table.nucleotide[row] = nucleotide;
    pool.weigh(row, type);
    if (!this.onMutation) return registry.makeRoom(genome, row, type) ? row : -1;
    registry.proposed = row;
    const chosen = this.onMutation(chromosome, row, element, source);
    registry.proposed = -1;
    if (chosen < 0 || registry.store.includes(genome, chosen)) return -1;
    return registry.makeRoom(genome, chosen, registry.typeOf(chosen)) ? chosen : -1;
  }

  private drawBase(
    registry: MutationRegistry,
    rates: NucleotideRates,
    source: number,
    position: number,
  ): number {
    const background = registry.store.haplosomes[source];
    const base = registry.baseAt(background, position);
    const context = rates.usesTriplets
      ? 16 * registry.baseAt(background, position - 1) + 4 * base + registry.baseAt(background, position + 1)
      : base;
    return rates.pick(context, this.species.community.random.fraction());
  }
}

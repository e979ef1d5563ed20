import {
  CHROMOSOME_TYPES,
  type ChromosomeType,
  implicitChromosome,
  isLegalSymbol,
  MAX_SLIM_CHROMOSOMES,
  needsSexes,
} from "../../model/chromosome.js";
import type { ModelType } from "../../model/header.js";
import { LIMITS } from "../../model/limits.js";
import { NucleotideSequence } from "../../model/nucleotides.js";
import {
  checkChoice,
  checkInteger,
  checkOptions,
  fail,
  MAX_ID,
  type OneOrMany,
  parseId,
  show,
} from "../checks.js";
import type { Community } from "../community.js";
import { Chromosome } from "../genetics/chromosome.js";
import type { DistributionParams, DistributionType } from "../genetics/distributions.js";
import {
  type GenomicElement,
  GenomicElementType,
  type MutationTypeRef,
} from "../genetics/genomic-element.js";
import type { MutationMatrix } from "../genetics/mutation-matrix.js";
import { MutationType } from "../genetics/mutation-type.js";
import type { MapSex } from "../genetics/rate-map.js";
import type { Random } from "../random.js";
import { Recorder, type TreeSeqOptions } from "../recording/recorder.js";
import type { Species } from "../species.js";
import { Tagged } from "../tagged.js";
import { DEFAULT_OPTIONS, type Dimensionality, type SlimOptions, settleOptions } from "./options.js";

export interface ChromosomeOptions {
  /** By default, `A`. */
  type?: ChromosomeType;
  /** By default, the id. */
  symbol?: string;
  /** The contig's name in a VCF; by default, the symbol. */
  name?: string;
}

type Ends = OneOrMany<number> | null;

/** What a species is like, as SLiM's `initialize()` callbacks describe it. It is fixed once there are individuals. */
export abstract class SpeciesStructure extends Tagged {
  readonly random: Random;
  /** @internal */
  options: Readonly<SlimOptions> = DEFAULT_OPTIONS;
  /** @internal The number of spatial axes. */
  dimensions = 0;
  /** @internal Tree sequences need pedigree ids too. */
  tracksPedigrees = false;
  /** @internal */
  recorder: Recorder | undefined = undefined;
  /** @internal Whether anything but the model type has been initialized. */
  hasBegun = false;
  /** @internal Empty until the model starts. */
  sealedChromosomes: readonly Chromosome[] = [];
  private isSealed = false;
  private hasSexes = false;
  private hasImplicitChromosome = false;
  private readonly chromosomeList: Chromosome[] = [];
  private readonly mutationTypesById = new Map<number, MutationType>();
  private readonly elementTypesById = new Map<number, GenomicElementType>();

  /** @internal */
  constructor(readonly community: Community) {
    super();
    this.random = community.random;
  }

  /** @internal */
  abstract get self(): Species;

  get sexEnabled(): boolean {
    return this.hasSexes;
  }

  get nucleotideBased(): boolean {
    return this.options.nucleotideBased;
  }

  get dimensionality(): Dimensionality {
    return this.options.dimensionality;
  }

  get periodicity(): string {
    return this.options.periodicity;
  }

  get chromosomes(): Chromosome[] {
    return [...this.chromosomeList];
  }

  /** The only one. */
  get chromosome(): Chromosome {
    const { length } = this.chromosomeList;
    return length === 1
      ? this.chromosomeList[0]
      : fail(`the species has ${length} chromosomes, not one`, "Say which.");
  }

  /** By id or by symbol. */
  chromosomeWith(ref: Chromosome | number | string): Chromosome {
    const found = this.chromosomeList.find((one) => one === ref || one.id === ref || one.symbol === ref);
    return found ?? fail(`the species has no chromosome ${show(ref)}`);
  }

  get mutationTypes(): MutationType[] {
    return [...this.mutationTypesById.values()];
  }

  mutationType(ref: MutationTypeRef): MutationType {
    if (!(ref instanceof MutationType)) return this.mutationTypeWithId(parseId("m", ref));
    return ref.species === this.self ? ref : fail(`m${ref.id} belongs to another species`);
  }

  /** @internal */
  mutationTypeWithId(id: number): MutationType {
    return this.mutationTypesById.get(id) ?? fail(`m${id} is not defined`, "Call initializeMutationType.");
  }

  get genomicElementTypes(): GenomicElementType[] {
    return [...this.elementTypesById.values()];
  }

  private begin(method: string): void {
    if (this.isSealed)
      fail(
        `${method} cannot be called once the model has started`,
        "Call it before the first subpopulation or run.",
      );
    this.hasBegun = true;
  }

  initializeSLiMModelType(modelType: ModelType): void {
    this.community.initializeSLiMModelType(modelType);
  }

  initializeSLiMOptions(options: Partial<SlimOptions> = {}): void {
    if (this.hasBegun)
      fail("initializeSLiMOptions can be called only once, and only initializeSLiMModelType before it");
    this.options = settleOptions(options);
    this.begin("initializeSLiMOptions");
    this.dimensions = this.options.dimensionality.length;
    this.tracksPedigrees = this.options.keepPedigrees;
  }

  initializeTreeSeq(options: TreeSeqOptions = {}): void {
    this.begin("initializeTreeSeq");
    if (this.recorder) fail("initializeTreeSeq can be called only once");
    this.recorder = new Recorder(this.self, options);
    this.tracksPedigrees = true;
  }

  /** With an argument, the species has one chromosome, of that type. */
  initializeSex(chromosomeType?: "A" | "X" | "Y"): void {
    this.begin("initializeSex");
    if (this.hasSexes) fail("initializeSex can be called only once");
    if (chromosomeType !== undefined) {
      checkChoice("the chromosome type", chromosomeType, ["A", "X", "Y"]);
      if (this.chromosomeList.length > 0)
        fail("initializeSex with a chromosome type must come before genomic elements, rates and chromosomes");
      this.addImplicitChromosome(chromosomeType === "Y" ? "-Y" : chromosomeType);
    }
    this.hasSexes = true;
  }

  private addImplicitChromosome(type: "A" | "X" | "-Y"): Chromosome {
    this.hasImplicitChromosome = true;
    this.chromosomeList.push(new Chromosome(this.self, implicitChromosome(type), 0));
    return this.chromosomeList[0];
  }

  /** The elements, rates and sequence that follow are this chromosome's. */
  initializeChromosome(id: number, length?: number, options: ChromosomeOptions = {}): Chromosome {
    this.begin("initializeChromosome");
    checkOptions("initializeChromosome", options, ["type", "symbol", "name"]);
    const { type = "A", symbol = String(checkInteger("id", id, 0, MAX_ID)), name = symbol } = options;
    if (this.hasImplicitChromosome)
      fail("initializeChromosome must come before the chromosome's elements and rates");
    if (this.chromosomeList.length === MAX_SLIM_CHROMOSOMES)
      fail(`a species has at most ${MAX_SLIM_CHROMOSOMES} chromosomes`);
    if (needsSexes(checkChoice("type", type, CHROMOSOME_TYPES)) && !this.hasSexes)
      fail(`a chromosome of type ${type} needs sexes`, "Call initializeSex first.");
    if (typeof symbol !== "string" || !isLegalSymbol(symbol))
      fail(`${show(symbol)} cannot be a chromosome's symbol`, "Use one to five letters or digits.");
    if (typeof name !== "string" || !/^\S+$/.test(name)) fail(`${show(name)} cannot be a chromosome's name`);
    if (this.chromosomeList.some((one) => one.id === id || one.symbol === symbol || one.name === name))
      fail(`another chromosome has the id ${id}, the symbol ${symbol} or the name ${show(name)}`);
    if (length !== undefined) checkInteger("length", length, 1, LIMITS.position + 1);
    const chromosome = new Chromosome(
      this.self,
      { id: checkInteger("id", id, 0, MAX_ID), type, symbol, name, length },
      this.chromosomeList.length,
    );
    this.chromosomeList.push(chromosome);
    return chromosome;
  }

  private currentChromosome(method: string): Chromosome {
    this.begin(method);
    return this.chromosomeList.at(-1) ?? this.addImplicitChromosome("A");
  }

  initializeMutationType(
    id: number | string,
    dominanceCoeff: number,
    distributionType: DistributionType,
    ...params: DistributionParams
  ): MutationType {
    return this.addMutationType(id, false, dominanceCoeff, distributionType, params);
  }

  initializeMutationTypeNuc(
    id: number | string,
    dominanceCoeff: number,
    distributionType: DistributionType,
    ...params: DistributionParams
  ): MutationType {
    this.requireNucleotides("initializeMutationTypeNuc");
    return this.addMutationType(id, true, dominanceCoeff, distributionType, params);
  }

  private addMutationType(
    label: number | string,
    hasBases: boolean,
    h: number,
    dfe: DistributionType,
    params: DistributionParams,
  ) {
    this.begin("initializeMutationType");
    const id = parseId("m", label);
    if (this.community.allSpecies.some((species) => species.mutationTypesById.has(id)))
      fail(`m${id} is already defined`);
    const type = new MutationType(this.self, id, hasBases, h, dfe, params);
    this.mutationTypesById.set(id, type);
    return type;
  }

  initializeGenomicElementType(
    id: number | string,
    mutationTypes: OneOrMany<MutationTypeRef>,
    proportions: OneOrMany<number>,
    mutationMatrix?: MutationMatrix,
  ): GenomicElementType {
    this.begin("initializeGenomicElementType");
    const type = new GenomicElementType(this.self, parseId("g", id), mutationMatrix);
    if (this.community.allSpecies.some((species) => species.elementTypesById.has(type.id)))
      fail(`g${type.id} is already defined`);
    type.setMutationFractions(mutationTypes, proportions);
    this.elementTypesById.set(type.id, type);
    return type;
  }

  /** `end` is included. Without positions, it covers a chromosome of known length. */
  initializeGenomicElement(
    type: GenomicElementType | number | string,
    start = 0,
    end?: number,
  ): GenomicElement {
    const chromosome = this.currentChromosome("initializeGenomicElement");
    const id = type instanceof GenomicElementType ? type.id : parseId("g", type);
    const element = Object.freeze({
      genomicElementType: this.elementTypesById.get(id) ?? fail(`g${id} is not defined for this species`),
      startPosition: checkInteger("start", start, 0, LIMITS.position),
      endPosition: checkInteger("end", end ?? chromosome.lastPosition, start, LIMITS.position),
    });
    chromosome.addElement(element);
    return element;
  }

  /** The chance of a mutation at each base of a gamete. */
  initializeMutationRate(rates: OneOrMany<number>, ends?: Ends, sex: MapSex = "*"): void {
    if (this.nucleotideBased)
      fail(
        "a nucleotide-based model takes its rates from mutation matrices",
        "Use initializeHotspotMap to scale them.",
      );
    this.currentChromosome("initializeMutationRate").mutationMap.define(rates, ends, sex, this.hasSexes);
  }

  initializeHotspotMap(multipliers: OneOrMany<number>, ends?: Ends, sex: MapSex = "*"): void {
    this.requireNucleotides("initializeHotspotMap");
    this.currentChromosome("initializeHotspotMap").mutationMap.define(multipliers, ends, sex, this.hasSexes);
  }

  /** The chance of a crossover between each base and the one before it, from 0 to 0.5. */
  initializeRecombinationRate(rates: OneOrMany<number>, ends?: Ends, sex: MapSex = "*"): void {
    this.currentChromosome("initializeRecombinationRate").recombinationMap.define(
      rates,
      ends,
      sex,
      this.hasSexes,
    );
  }

  /** Takes the bases as text, and returns their number. */
  initializeAncestralNucleotides(sequence: string): number {
    this.requireNucleotides("initializeAncestralNucleotides");
    const chromosome = this.currentChromosome("initializeAncestralNucleotides");
    if (chromosome.initialSequence) fail("the chromosome already has an ancestral sequence");
    if (typeof sequence !== "string" || sequence === "")
      fail('the ancestral sequence must be text, such as "ACGT"');
    const bases = new NucleotideSequence(sequence.length);
    const wrong = bases.setLetters(0, new TextEncoder().encode(sequence));
    if (wrong >= 0)
      fail(`the ancestral sequence has ${show(sequence[wrong])} at ${wrong}`, "Use only A, C, G and T.");
    chromosome.initialSequence = bases;
    return bases.length;
  }

  private requireNucleotides(method: string): void {
    if (!this.nucleotideBased)
      fail(`${method} is only for nucleotide-based models`, "Set nucleotideBased in initializeSLiMOptions.");
  }

  /** @internal Ends initialization, and checks that nothing is missing. */
  seal(): void {
    if (this.isSealed) return;
    for (const chromosome of this.chromosomeList) chromosome.seal();
    [this.isSealed, this.hasBegun, this.sealedChromosomes] = [true, true, this.chromosomeList];
    this.recorder?.reset();
  }

  /** @internal Returns the number of axes. */
  requireSpace(what: string): number {
    return (
      this.dimensions ||
      fail(`${what} needs continuous space`, "Give initializeSLiMOptions a dimensionality.")
    );
  }

  /** @internal */
  requirePedigrees(): void {
    if (!this.options.keepPedigrees)
      fail("pedigrees are not kept", "Set keepPedigrees in initializeSLiMOptions.");
  }
}

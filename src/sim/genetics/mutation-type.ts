import { checkBoolean, checkChoice, checkInteger, checkNumber, fail } from "../checks.js";
import { normalColor } from "../color.js";
import type { Species } from "../species.js";
import { Tagged } from "../tagged.js";
import { createSampler, type DistributionParams, type DistributionType } from "./distributions.js";

/** Stack, keep the first, or keep the last. */
export type StackPolicy = "s" | "f" | "l";

export const NUCLEOTIDE_STACK_GROUP = -1;

export class MutationType extends Tagged {
  /** @internal Whether a `mutationEffect` callback applies to it at present. */
  isWatched = false;
  private dominance: number;
  private haploidDominance = 1;
  private converts: boolean;
  private group: number;
  private policy: StackPolicy;
  private distribution: { type: DistributionType; params: DistributionParams; draw: () => number };
  private readonly colors = { mutation: "", substitution: "" };

  /** @internal */
  constructor(
    readonly species: Species,
    readonly id: number,
    readonly nucleotideBased: boolean,
    dominanceCoeff: number,
    type: DistributionType,
    params: DistributionParams,
  ) {
    super();
    this.dominance = Math.fround(checkNumber("dominanceCoeff", dominanceCoeff));
    this.distribution = { type, params, draw: createSampler(type, params, species.random) };
    this.converts = species.community.modelType === "WF";
    this.group = nucleotideBased ? NUCLEOTIDE_STACK_GROUP : id;
    this.policy = nucleotideBased ? "l" : "s";
  }

  get distributionType(): DistributionType {
    return this.distribution.type;
  }

  get distributionParams(): DistributionParams {
    return [...this.distribution.params];
  }

  setDistribution(type: DistributionType, ...params: DistributionParams): void {
    this.distribution = { type, params, draw: createSampler(type, params, this.species.random) };
  }

  drawSelectionCoefficient(): number {
    return this.distribution.draw();
  }

  /** Kept in single precision, as in SLiM. */
  get dominanceCoeff(): number {
    return this.dominance;
  }

  set dominanceCoeff(value: number) {
    this.dominance = Math.fround(checkNumber("dominanceCoeff", value));
    this.reweigh();
  }

  /** The dominance opposite a null haplosome. */
  get haploidDominanceCoeff(): number {
    return this.haploidDominance;
  }

  set haploidDominanceCoeff(value: number) {
    this.haploidDominance = Math.fround(checkNumber("haploidDominanceCoeff", value));
    this.reweigh();
  }

  /** SLiM 5's name for `haploidDominanceCoeff`. */
  get hemizygousDominanceCoeff(): number {
    return this.haploidDominance;
  }

  set hemizygousDominanceCoeff(value: number) {
    this.haploidDominanceCoeff = value;
  }

  /** @internal */
  reweigh(): void {
    for (const { registry } of this.species.sealedChromosomes) registry.reweigh(this);
  }

  get convertToSubstitution(): boolean {
    return this.converts;
  }

  set convertToSubstitution(value: boolean) {
    this.converts = checkBoolean("convertToSubstitution", value);
  }

  get mutationStackGroup(): number {
    return this.group;
  }

  set mutationStackGroup(value: number) {
    if (this.nucleotideBased && value !== this.group)
      fail("a nucleotide-based type is always in stack group -1");
    this.group = checkInteger("mutationStackGroup", value);
  }

  get mutationStackPolicy(): StackPolicy {
    return this.policy;
  }

  set mutationStackPolicy(value: StackPolicy) {
    if (this.nucleotideBased && value !== "l") fail('a nucleotide-based type always has stack policy "l"');
    this.policy = checkChoice("mutationStackPolicy", value, ["s", "f", "l"]);
  }

  get color(): string {
    return this.colors.mutation;
  }

  set color(value: string) {
    this.colors.mutation = normalColor(value);
  }

  get colorSubstitution(): string {
    return this.colors.substitution;
  }

  set colorSubstitution(value: string) {
    this.colors.substitution = normalColor(value);
  }
}

/** Checked when mutations are about to be added, since a group's policy is changed one type at a time. */
export function checkStackGroups(types: Iterable<MutationType>): void {
  const firstOfGroup = new Map<number, MutationType>();
  for (const type of types) {
    const first = firstOfGroup.get(type.mutationStackGroup) ?? type;
    if (first.mutationStackPolicy !== type.mutationStackPolicy)
      fail(`m${first.id} and m${type.id} are in one stack group but have different stack policies`);
    firstOfGroup.set(type.mutationStackGroup, first);
  }
}

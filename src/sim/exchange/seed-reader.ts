import {
  countBits,
  forEachBit,
  getBit,
  hasBits,
  rowOf,
  rowOfOnes,
  setBit,
  wordsFor,
} from "../../model/bits.js";
import { altsOf, carriersOf, placeOfSite, type Sites, type VariantBlock } from "../../model/block.js";
import { slotsOf } from "../../model/chromosome.js";
import { InputError, type Place, quote } from "../../model/errors.js";
import type { Header } from "../../model/header.js";
import { NO_TICK } from "../../model/mutations.js";
import { BASES, baseCode } from "../../model/nucleotides.js";
import { formatFloat32 } from "../../model/number-text.js";
import type { ChangeReport } from "../../model/report.js";
import { textAt } from "../../model/text-column.js";
import { marksNonNucleotides } from "../../pipeline/for-simulation.js";
import type { SpeciesEngine } from "../engine/species.js";
import type { ChromosomeState } from "../state/chromosome.js";
import { factsAt, type MutationRules } from "../state/mutation.js";
import type { Incoming } from "./install-mutations.js";

const DOMINANCE_TOLERANCE = 1e-4;

interface Seed extends Incoming {
  /** A bit for each target. */
  carriers: Uint32Array;
}

/** The bits of `row` at the set bits of `real`, laid end to end. */
function squeeze(row: Uint32Array, real: Uint32Array, count: number): Uint32Array {
  const squeezed = new Uint32Array(wordsFor(count));
  let target = 0;
  forEachBit(real, (slot) => {
    if (getBit(row, slot)) setBit(squeezed, target);
    target++;
  });
  return squeezed;
}

/** Checks the blocks of a VCF or MS file by the rules of SLiM's readers, and gathers their mutations. */
export class SeedReader {
  readonly incoming = new Map<ChromosomeState, Seed[]>();
  readonly file: string;
  private readonly marksNonNucleotides: boolean;
  /** An MS file names neither its chromosome nor any base. */
  private readonly isMS: boolean;
  private readonly allSlots: Uint32Array;
  private firstContig: string | undefined;
  private place: Place;

  constructor(
    private readonly species: SpeciesEngine,
    private readonly header: Header,
    private readonly targets: ReadonlyMap<ChromosomeState, Int32Array>,
    private readonly defaultType: MutationRules | undefined,
    private readonly allowsAnyAllele: boolean,
    private readonly report: ChangeReport,
  ) {
    this.file = header.source.file;
    this.place = { file: this.file };
    this.isMS = header.source.format === "ms";
    this.marksNonNucleotides = marksNonNucleotides(header);
    this.allSlots = rowOfOnes(2 * header.individuals.length);
    if (this.marksNonNucleotides && !species.options.nucleotideBased)
      this.refuse(
        "the file is from a nucleotide-based model, but this model is not one",
        "Set nucleotideBased.",
      );
  }

  private refuse(problem: string, remedy: string): never {
    throw new InputError(problem, { place: this.place, remedy });
  }

  take(block: VariantBlock): void {
    const { sites, mutations } = block;
    if (sites && sites.count > 0) this.place = placeOfSite(this.file, block, sites, 0);
    const chromosome = this.chromosomeFor(block.chromosome.name);
    const present = block.chromosome.present ?? this.allSlots;
    if (!sites) {
      for (const position of mutations.position) this.checkPosition(chromosome, position);
      this.gather(chromosome, block, 0, mutations.count, present);
      return;
    }
    for (let site = 0; site < sites.count; site++) {
      this.place = placeOfSite(this.file, block, sites, site);
      this.checkSite(chromosome, sites, site);
      const real = this.calledSlots(chromosome, sites, site, present);
      this.gather(
        chromosome,
        block,
        sites.firstMutation[site],
        sites.firstMutation[site + 1],
        real,
        textAt(sites.ref, site),
      );
    }
  }

  private chromosomeFor(contig: string): ChromosomeState {
    const chromosomes = [...this.targets.keys()];
    if (this.species.chromosomes.length === 1 || this.isMS) {
      this.firstContig ??= contig;
      if (contig === this.firstContig) return chromosomes[0];
      const found = `${quote(this.firstContig)} and ${quote(contig)}`;
      this.refuse(
        `the model has one chromosome, but the file has ${found}`,
        "Choose one with the option region.",
      );
    }
    const symbols = chromosomes.map(({ symbol }) => symbol).join(", ");
    return (
      chromosomes.find(({ symbol, name }) => contig === symbol || contig === name) ??
      this.refuse(`${quote(contig)} is not a chromosome of the targets`, `CHROM must be one of ${symbols}.`)
    );
  }

  private checkPosition(chromosome: ChromosomeState, position: number): void {
    if (position < 0 || position >= chromosome.length)
      this.refuse(
        `POS ${position + 1} is not within the chromosome's ${chromosome.length} bases`,
        "Check its length.",
      );
  }

  private checkSite(chromosome: ChromosomeState, sites: Sites, site: number): void {
    this.checkPosition(chromosome, sites.position[site]);
    const alts = altsOf(sites, site);
    const odd = [textAt(sites.ref, site), ...(alts.length > 0 ? alts : ["."])].find(
      (allele) => baseCode(allele) < 0,
    );
    if (odd !== undefined && !this.allowsAnyAllele)
      this.refuse(
        `the allele ${quote(odd)} is not A, C, G or T`,
        'Give the option nonSnp: "skip" or "keep".',
      );
  }

  /** A lone `.` or `~` stands for a sample without the chromosome, if the other calls fill the targets. */
  private calledSlots(
    chromosome: ChromosomeState,
    sites: Sites,
    site: number,
    present: Uint32Array,
  ): Uint32Array {
    const [absent, missing] = [sites.absent, sites.missing].map(
      (mask) => mask && rowOf(mask, present.length, site),
    );
    const real = absent ? present.map((word, w) => word & ~absent[w]) : present;
    if (!missing || !hasBits(missing)) return real;
    const called = real.map((word, w) => word & ~missing[w]);
    const areLone = absent && missing.every((word, w) => (word & ~((absent[w] >>> 1) & 0x55555555)) === 0);
    if (areLone && countBits(called) === this.targets.get(chromosome)?.length) return called;
    return this.refuse("a call is missing", 'Give the option missing: "impute", "ref" or "drop".');
  }

  private gather(
    chromosome: ChromosomeState,
    block: VariantBlock,
    first: number,
    end: number,
    real: Uint32Array,
    ref?: string,
  ) {
    const count = countBits(real);
    const wanted = this.targets.get(chromosome)?.length;
    if (count !== wanted)
      this.refuse(
        `the file has ${count} haplosomes, but there are ${wanted} targets that are not null`,
        "Make the subpopulation the size of the file, or choose among the targets.",
      );
    const incoming = this.incoming.get(chromosome) ?? [];
    this.incoming.set(chromosome, incoming);
    const isWhole = count === 2 * this.header.individuals.length;
    if (!isWhole && !this.isMS) this.checkOwners(chromosome, real);
    for (let row = first; row < end; row++) {
      const facts = factsAt(block.mutations, row, this.typeOf(block, row));
      facts.nucleotide = this.baseOf(chromosome, block, row, facts.type, ref);
      if (Number.isNaN(facts.selection)) facts.selection = Math.fround(facts.type.drawSelectionCoefficient());
      if (facts.originTick === NO_TICK) facts.originTick = this.species.community.tick;
      const carriers = carriersOf(block, row);
      incoming.push({ facts, carriers: isWhole ? carriers : squeeze(carriers, real, count) });
    }
  }

  /** Where the samples' sexes are in another order than the targets', the counts still match. */
  private checkOwners(chromosome: ChromosomeState, real: Uint32Array): void {
    const targets = this.targets.get(chromosome) ?? [];
    for (let sample = 0, next = 0; sample < this.header.individuals.length; sample++) {
      const slots = slotsOf(real, sample);
      if (slots === 3 && targets[next] >>> 1 !== targets[next + 1] >>> 1) {
        const message =
          "the two alleles of a call went to two individuals; give the targets in the order of the samples' sexes";
        this.report.note({ kind: "warning", code: "call-split", message }, 1, this.place);
        return;
      }
      next += (slots & 1) + (slots >>> 1);
    }
  }

  private typeOf({ mutations }: VariantBlock, row: number): MutationRules {
    const id = mutations.type[row];
    const type = id < 0 ? this.defaultType : this.species.mutationTypes.get(id);
    if (!type && id < 0) this.refuse("this mutation has no type", "Give the argument mutationType.");
    if (!type)
      this.refuse(`MT names m${id}, which the model does not define`, "Call initializeMutationType.");
    const dominance = mutations.dominance[row];
    if (Math.abs(dominance - type.dominanceCoeff) > DOMINANCE_TOLERANCE)
      this.refuse(
        `DOM is ${formatFloat32(dominance)}, but the dominance of m${type.id} is ${formatFloat32(type.dominanceCoeff)}`,
        "Give the type the file's dominance.",
      );
    return type;
  }

  private baseOf(
    chromosome: ChromosomeState,
    block: VariantBlock,
    row: number,
    type: MutationRules,
    siteRef?: string,
  ): number {
    const { mutations, sites } = block;
    const isMarked = mutations.nucleotide[row] >= 0;
    if (this.marksNonNucleotides && isMarked !== type.nucleotideBased)
      this.refuse(
        `the record ${isMarked ? "lacks" : "has"} NONNUC, but m${type.id} is ${isMarked ? "not " : ""}nucleotide-based`,
        "Define the type as it was in the model that wrote the file.",
      );
    const ancestral = chromosome.registry.ancestralSequence?.at(mutations.position[row]);
    if (!type.nucleotideBased || ancestral === undefined) return -1;
    if (!sites && !isMarked) return this.inventBase(type, ancestral);
    const base = sites ? baseCode(textAt(sites.alt, row)) : mutations.nucleotide[row];
    if (sites && base < 0)
      this.refuse(
        `m${type.id} needs a base, not ${quote(textAt(sites.alt, row))}`,
        'Give the option nonSnp: "skip".',
      );
    const ref =
      siteRef ?? BASES[block.chromosome.ancestralSequence?.at(mutations.position[row]) ?? ancestral];
    if (baseCode(ref) === ancestral) return base;
    if (this.marksNonNucleotides)
      this.refuse(
        `REF is ${quote(ref)}, but the ancestral base is ${BASES[ancestral]}`,
        "Use the file's own sequence.",
      );
    const message = "REF differs from the model's ancestral base, which the samples without ALT now have";
    this.report.note({ kind: "warning", code: "ref-differs", message }, 1, this.place);
    return base;
  }

  private inventBase(type: MutationRules, ancestral: number): number {
    if (this.isMS) return (ancestral + 1 + this.species.community.random.integer(3)) % 4;
    return this.refuse(
      `m${type.id} needs a base, but the file has none`,
      "Use a type that is not nucleotide-based.",
    );
  }
}

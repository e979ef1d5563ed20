import {
  type Chromosome,
  type ChromosomeType,
  implicitChromosome,
  isLegalSymbol,
} from "../../../model/chromosome.js";
import { listNames } from "../../../model/chromosome-errors.js";
import type { Job } from "../../../model/job.js";

const USUAL_SYMBOLS: Partial<Record<ChromosomeType, string>> = {
  X: "X",
  Y: "Y",
  "-Y": "Y",
  Z: "Z",
  W: "W",
  HF: "MT",
};

/** The likeliest names of chromosomes known only by type and id, as in a binary file of SLiM 5. */
function guessNames(chromosomes: readonly Chromosome[]): string[] {
  const [{ id, type } = {} as Chromosome] = chromosomes;
  if (chromosomes.length === 1 && id === 1 && (type === "A" || type === "X" || type === "-Y"))
    return [implicitChromosome(type).name];
  const usual = chromosomes.map(({ type }) => type && USUAL_SYMBOLS[type]);
  return usual.map((symbol, i) =>
    symbol && usual.indexOf(symbol) === usual.lastIndexOf(symbol) ? symbol : String(chromosomes[i].id),
  );
}

const FLAG = "--chromosome-names";

export function assumeNames(chromosomes: readonly Chromosome[], job: Job): void {
  const names = guessNames(chromosomes);
  names.forEach((name, i) => {
    chromosomes[i].name = name;
    if (isLegalSymbol(name)) chromosomes[i].symbol = name;
  });
  const message = `chromosome names, which a binary file lacks: ${listNames(names)}`;
  job.report.note({ kind: "assumed", code: "chromosome-names-assumed", message, flag: FLAG }, names.length);
}

/** Reports the names that reading the file would not guess. */
export function reportLostNames(chromosomes: readonly Chromosome[], job: Job): void {
  const guesses = guessNames(chromosomes);
  const lost = chromosomes.map(({ name, symbol = name }) => symbol).filter((name, i) => name !== guesses[i]);
  const message = `chromosome names, which a binary file cannot hold: ${listNames(lost)}`;
  job.report.note({ kind: "dropped", code: "chromosome-names-dropped", message, flag: FLAG }, lost.length);
}

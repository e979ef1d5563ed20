import { type Command, InvalidArgumentError, Option } from "commander";
import type { Input, Output } from "../src/index.js";

// Flags turn text into values; the library checks the values.

export const inputOf = (path: string): Input => (path === "-" ? process.stdin : path);
export const outputOf = (path: string): Output => (path === "-" ? process.stdout : path);

/** A number as people write it: 1000000, 1e6, 1,000,000 or 1_000_000. */
export function numberFlag(text: string): number {
  const plain = /^\d{1,3}([,_]\d{3})+$/.test(text) ? text.replace(/[,_]/g, "") : text;
  if (!/^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i.test(plain)) throw new InvalidArgumentError("Give a number.");
  return Number(plain);
}

function sizeFlag(text: string): number {
  const [, number, unit] = /^(\d+\.?\d*)\s*([KMGT]?)(?:i?B)?$/i.exec(text) ?? [];
  const bytes = Math.round(Number(number) * 1024 ** (unit ? " KMGT".indexOf(unit.toUpperCase()) : 0));
  if (!(unit ? bytes > 0 : bytes >= 2 ** 16))
    throw new InvalidArgumentError("Give a size with its unit, such as 500M or 2G.");
  return bytes;
}

function pairsFlag<T>(parse: (text: string) => T) {
  return (text: string): Record<string, T> => {
    const pairs = text.split(",").map((pair) => pair.split("=").map((part) => part.trim()));
    if (pairs.some((pair) => pair.length !== 2))
      throw new InvalidArgumentError("Give name=value pairs, with commas between them.");
    if (new Set(pairs.map(([name]) => name)).size < pairs.length)
      throw new InvalidArgumentError("A name is given twice.");
    return Object.fromEntries(pairs.map(([name, value]) => [name, parse(value)]));
  };
}

const choice = (flags: string, description: string, choices: string[]) =>
  new Option(flags, description).choices(choices);

export const addSlimFlag = (command: Command): Command =>
  command.option("--slim <4|5>", "the SLiM that must load the file (default: 5)", numberFlag);

/** How to understand the input. */
export const addReadingFlags = (command: Command): Command =>
  command
    .option("--length <bases>", "chromosome length; MS input needs it", numberFlag)
    .option("--replicate <n|all>", "which of several replicates or dumps, from 1", (text) =>
      text === "all" ? text : numberFlag(text),
    )
    .option("--ploidy <1|2>", "rows of MS for each individual (default: 2)", numberFlag)
    .option(
      "--subpop-map <p2=4,...>",
      "new subpopulation = old row of a tree sequence",
      pairsFlag(numberFlag),
    )
    .option("--chromosome-names <old=new,...>", "rename chromosomes", pairsFlag(String));

/** Which part of the input is meant, and who is in it. */
export const addSelectionFlags = (command: Command): Command =>
  command
    .option("--region <chr[:A-B]>", "keep one chromosome, or a part of it (from 1, inclusive)")
    .option("--samples <a,b|@file>", "keep these samples, in this order", (text) =>
      text.startsWith("@") ? { file: text.slice(1) } : text.split(",").map((name) => name.trim()),
    )
    .option("--sample-size <n>", "keep a random sample of individuals", numberFlag)
    .option("--pass-only", "drop records that failed FILTER")
    .option("--sample-sheet <file>", "subpopulation, sex, age and place by sample name")
    .option("--founders <n>", "draw n individuals for each pool from allele frequencies", numberFlag);

/** What to do with real data that SLiM cannot hold. */
export const addPolicyFlags = (command: Command): Command =>
  command
    .addOption(choice("--missing <policy>", "missing calls (default: impute)", ["impute", "ref", "drop"]))
    .addOption(choice("--unphased <policy>", "unphased calls (default: random)", ["random", "keep"]))
    .addOption(choice("--non-snp <policy>", "indels and symbolic alleles (default: skip)", ["skip", "keep"]))
    .option("--ancestral <ref|info|file.fa>", "which allele is ancestral; info is AA (default: ref)")
    .option("--nucleotides", "make a nucleotide-based population")
    .option("--reference <file.fa>", "the same, with this ancestral sequence; REF is checked")
    .option(
      "--dominance <m1=0.5,...>",
      "dominance by mutation type (default: the source's, else 0.5)",
      pairsFlag(numberFlag),
    )
    .option("--mutation-type <m1>", "type for mutations that have none (default: m1)")
    .option("--strict", "fail rather than change a genotype or a position");

export const addFormatFlag = (command: Command): Command =>
  command.addOption(
    choice("--to <format>", "output format (default: by extension)", [
      "vcf",
      "vcf.gz",
      "ms",
      "full",
      "full-binary",
      "trees",
      "tsz",
      "vcz",
      "vcz.zip",
    ]),
  );

export const addResourceFlags = (command: Command): Command =>
  command
    .option("--memory <size>", "memory to use before spilling to TMPDIR (default: 1G)", sizeFlag)
    .option("--threads <n>", "threads for compression (default: the cores, at most 8)", numberFlag);

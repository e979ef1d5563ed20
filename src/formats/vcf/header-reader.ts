import type { LineReader } from "../../io/line-reader.js";
import { quote } from "../../model/errors.js";
import type { Header, Individual } from "../../model/header.js";
import { declarations } from "../../model/info.js";
import { checkLimit, LIMITS } from "../../model/limits.js";
import type { ChangeReport } from "../../model/report.js";
import { declaresSlimFields } from "./slim-fields.js";
import { tidyCells, tidyMetaLine } from "./tidy.js";

export const FIXED_COLUMNS = ["#CHROM", "POS", "ID", "REF", "ALT", "QUAL", "FILTER", "INFO", "FORMAT"];
export const PEDIGREE_LINE = /^##slim(Individual|Haplosome|Genome)PedigreeIDs=([\d,]*)$/;

function sampleColumns(lines: LineReader, text: string): string[] {
  const cells = tidyCells(text);
  const wrong = FIXED_COLUMNS.findIndex((name, i) => cells[i]?.toUpperCase() !== name);
  if (wrong >= 0 && !(wrong === 8 && cells.length === 8)) {
    throw lines.error(
      `column ${wrong + 1} is ${cells[wrong] ? quote(cells[wrong]) : "missing"} where ${FIXED_COLUMNS[wrong]} should be`,
      `The line must read ${FIXED_COLUMNS.join(" ")} and then the samples, with tabs between them.`,
    );
  }
  checkLimit("the number of samples", cells.length - 9, LIMITS.individuals, lines.place);
  return cells.slice(9);
}

/** Other programs refuse repeated names, and nothing could be selected by them. */
function distinctNames(names: readonly string[], lines: LineReader, report: ChangeReport): string[] {
  const taken = new Set(names);
  const copies = new Map<string, number>();
  return names.map((name) => {
    let copy = (copies.get(name) ?? 0) + 1;
    while (copy > 1 && taken.has(`${name}_${copy}`)) copy++;
    copies.set(name, copy);
    if (copy === 1) return name;
    const message = "repeated sample names were given the endings _2, _3 and so on";
    report.note({ kind: "altered", code: "sample-renamed", message }, 1, {
      ...lines.place,
      item: quote(name),
    });
    return `${name}_${copy}`;
  });
}

function pedigreeIds(meta: readonly string[], count: number): bigint[] | undefined {
  const [, kind, list] = meta.map((line) => PEDIGREE_LINE.exec(line)).find(Boolean) ?? [];
  const texts = list?.split(",") ?? [];
  if (!texts.every((text) => /^\d{1,18}$/.test(text))) return undefined;
  const ids = texts.map(BigInt);
  if (kind === "Individual") return ids.length === count ? ids : undefined;
  // Columns may pair the haplosomes of different individuals, and then have no pedigree id.
  const arePairs =
    ids.length === 2 * count && ids.every((id, k) => id === (ids[k & ~1] & ~1n) + BigInt(k & 1));
  return arePairs ? ids.filter((_, k) => k % 2 === 0).map((id) => id / 2n) : undefined;
}

function individualsOf(names: readonly string[], meta: readonly string[]): Individual[] {
  const labels = names.map((name) => /^p(\d{1,9}):i\d+$/.exec(name));
  const hasLabels = labels.every(Boolean);
  const ids = pedigreeIds(meta, names.length);
  return names.map((name, i) => ({
    name,
    ...(hasLabels && { subpopulation: Number(labels[i]?.[1]) }),
    ...(ids && { pedigreeId: ids[i] }),
  }));
}

function headerOf(
  meta: string[],
  individuals: Individual[],
  file: string,
  version: string | undefined,
): Header {
  const fromSlim = declaresSlimFields(meta);
  const info = declarations(meta, "INFO");
  const ids = new Set(individuals.flatMap(({ subpopulation }) => subpopulation ?? []));
  return {
    source: { file, format: "vcf", version, fromSlim },
    individuals,
    subpopulations: [...ids].sort((a, b) => a - b).map((id) => ({ id })),
    chromosomes: [],
    discoversChromosomes: true,
    vcfMeta: meta.filter((line) => !PEDIGREE_LINE.test(line)),
    nucleotideBased: fromSlim && (info.has("NONNUC") || (info.has("AA") && !info.has("MULTIALLELIC"))),
  };
}

/** Reads up to and including the line of column names. */
export async function readHeader(lines: LineReader, report: ChangeReport): Promise<Header> {
  const meta: string[] = [];
  let version: string | undefined;
  let size = 0;
  while (lines.next() || (await lines.refill())) {
    size += lines.end - lines.start;
    checkLimit("the size of the header", size, LIMITS.headerBytes, lines.place);
    const text = tidyMetaLine(lines.text());
    if (/^##fileformat=/i.test(text)) version = text.slice(13);
    else if (text.startsWith("##")) meta.push(text);
    else if (/^"?#CHROM/i.test(text)) {
      if (!lines.terminated && tidyCells(text).length < 8) break;
      const names = distinctNames(sampleColumns(lines, lines.text()), lines, report);
      return headerOf(meta, individualsOf(names, meta), lines.file, version);
    } else if (text !== "" && !text.startsWith("#")) {
      throw lines.error(
        `found ${quote(text)} before the #CHROM line that names the columns and samples`,
        "Put the header back in front of the records.",
      );
    }
  }
  throw lines.error(
    "the file ends before the #CHROM line that names the samples, so it seems truncated",
    "Copy it again.",
  );
}

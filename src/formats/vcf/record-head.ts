import { quote } from "../../model/errors.js";
import { LIMITS } from "../../model/limits.js";
import { normalAllele } from "../../model/records/alleles.js";
import type { RecordHead } from "./block-builder.js";

/** Why a line is not a sound record. */
export interface RecordFault {
  problem: string;
  remedy: string;
  /** Set when the record is legal VCF that we cannot hold. */
  isUnsupported?: boolean;
  /** Set when the line does not look like a record at all. */
  isForeign?: boolean;
}

/** Checks the first eight or nine columns. */
export function parseRecordHead(cells: readonly string[], hasSamples: boolean): RecordHead | RecordFault {
  const [contig, pos, id, refText, altText, quality, filter, info, format = ""] = cells;
  if (cells.length < (hasSamples ? 9 : 8)) {
    const problem = `this record has only ${cells.length} columns and no samples`;
    return { problem, remedy: "Mend or remove the line.", isForeign: cells.length < 5 || !/^\d+$/.test(pos) };
  }
  if (!/^\d+$/.test(pos)) {
    const remedy = "Write it in plain digits; a spreadsheet may have changed it.";
    return { problem: `POS is ${quote(pos)}, not a whole number`, remedy, isForeign: !/^GT/.test(format) };
  }
  const position = Number(pos) - 1;
  if (position > LIMITS.position) {
    return {
      problem: `POS ${quote(pos)} is above the limit of 10^15`,
      remedy: "Mend the line.",
      isUnsupported: true,
    };
  }
  const ref = normalAllele(refText);
  const alts = altText === "." ? [] : altText.split(",").map(normalAllele);
  if (ref === undefined || !alts.every((alt) => alt !== undefined)) {
    const found = ref === undefined ? `REF is ${quote(refText)}` : `ALT is ${quote(altText)}`;
    return {
      problem: `${found}, which is not an allele`,
      remedy: "If tskit wrote this VCF, convert the .trees file itself.",
    };
  }
  if (alts.length >= LIMITS.allelesPerSite) {
    const problem = `this record has more than the limit of ${LIMITS.allelesPerSite} alleles`;
    return { problem, remedy: "Remove it.", isUnsupported: true };
  }
  if (cells.some((cell) => cell === "" || cell[0] === '"' || cell[0] === " ") || /\s/.test(contig)) {
    return {
      problem: "a column is empty or has stray spaces or quotes",
      remedy: "Write `.` for an empty column.",
    };
  }
  return { contig, position, id, ref, alts, quality, filter, info, format };
}

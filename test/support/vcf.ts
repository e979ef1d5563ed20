import { convertToBytes } from "../../src/index.js";

// A slow, obvious VCF reader and writer, to check the fast ones against.

export const bytes = (text) => new TextEncoder().encode(text);

/**
 * A VCF from records written as `CHROM POS REF ALT call...`. A record may end in `FILTER=x` or `INFO=x`.
 * Samples are s1, s2 and so on.
 */
export function makeVcf(records, { meta = [], samples = undefined } = {}) {
  const rows = records.map((record) => {
    const [chrom, pos, ref, alt, ...rest] = record.split(" ");
    const extra = (key) => rest.find((word) => word.startsWith(key))?.slice(key.length) ?? ".";
    const calls = rest.filter((word) => !/^(FILTER|INFO)=/.test(word));
    return [chrom, pos, ".", ref, alt, ".", extra("FILTER="), extra("INFO="), "GT", ...calls];
  });
  const names = samples ?? rows[0].slice(9).map((_, i) => `s${i + 1}`);
  const columns = ["#CHROM", "POS", "ID", "REF", "ALT", "QUAL", "FILTER", "INFO", "FORMAT", ...names];
  return `${["##fileformat=VCFv4.2", ...meta, columns.join("\t"), ...rows.map((row) => row.join("\t"))].join("\n")}\n`;
}

export function parseVcf(content) {
  const lines = Buffer.from(content).toString().split("\n").filter(Boolean);
  const records = lines
    .filter((line) => !line.startsWith("#"))
    .map((line) => {
      const [chrom, pos, id, ref, alt, quality, filter, infoText, , ...cells] = line.split("\t");
      const pairs = infoText.matchAll(/([^=;]+)(?:=([^;]*))?/g);
      const info = Object.fromEntries(Array.from(pairs, ([, key, value = true]) => [key, value]));
      return {
        chrom,
        pos: Number(pos),
        id,
        ref,
        alt,
        quality,
        filter,
        info,
        calls: cells.map((cell) => cell.split(":")[0]),
      };
    });
  const samples = lines
    .find((line) => line.startsWith("#CHROM"))
    .split("\t")
    .slice(9);
  return { meta: lines.filter((line) => line.startsWith("##")), samples, records };
}

/** Each record as `makeVcf` takes it. */
export const briefly = ({ records }) =>
  records.map((r) => [r.chrom, r.pos, r.ref, r.alt, ...r.calls].join(" "));

/** For each ALT allele: its record, its number, and `01 1 -`, a digit for each real haplosome that carries it. */
export const alleles = ({ records }) =>
  records.flatMap((record) =>
    (record.alt === "." ? [] : record.alt.split(",")).map((_, k) => {
      const digit = (allele) => ({ ".": "?", [k + 1]: "1" })[allele] ?? "0";
      const word = (call) =>
        call === "." || call === "~"
          ? "-"
          : call
              .match(/[^|/]+/g)
              .map(digit)
              .join("");
      return { record, k, carriers: record.calls.map(word).join(" ") };
    }),
  );

/** `POS carriers` for each ALT allele. */
export const carriers = (vcf) => alleles(vcf).map((allele) => `${allele.record.pos} ${allele.carriers}`);

/** Any input as a parsed VCF, with the report. Text is taken as a file's content, unless it is a path. */
export async function asVcf(input, options = {}) {
  const content = typeof input === "string" && input.includes("\n") ? bytes(input) : input;
  const result = await convertToBytes(content, { ...options, to: "vcf" });
  return { ...parseVcf(result.bytes), report: result.report };
}

/** VCF text to a population and back. The report is that of the first step; `text` is the population file. */
export async function viaPopulation(vcf, options = {}) {
  const result = await convertToBytes(bytes(vcf), { to: "full", ...options });
  return {
    ...(await asVcf(result.bytes)),
    report: result.report,
    text: Buffer.from(result.bytes).toString(),
  };
}

export const changeOf = ({ report }, code) => report.changes.find((change) => change.code === code);

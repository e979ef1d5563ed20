const COLUMNS = "#CHROM POS ID REF ALT QUAL FILTER INFO FORMAT";

/** A VCF from records such as `chr1 10 A G 0|1 1|1`; INFO, if any, follows a semicolon. */
export function vcf(samples, records, meta = []) {
  const lines = records.map((record) => {
    const [fields, info = "."] = record.split(" ; ");
    const [contig, position, ref, alt, ...calls] = fields.split(" ");
    return [
      contig,
      position,
      ".",
      ref,
      alt,
      ".",
      ".",
      info,
      ...(calls.length > 0 ? ["GT"] : []),
      ...calls,
    ].join("\t");
  });
  const columns = [...COLUMNS.split(" ").slice(0, samples.length > 0 ? 9 : 8), ...samples].join("\t");
  return Buffer.from(["##fileformat=VCFv4.2", ...meta, columns, ...lines, ""].join("\n"));
}

/** The content with one change, which must apply. */
export function edited(content, from, to) {
  const text = Buffer.from(content).toString("latin1");
  const changed = text.replace(from, to);
  if (changed === text) throw new Error(`${from} was not found`);
  return Buffer.from(changed, "latin1");
}

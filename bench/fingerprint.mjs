import { createHash } from "node:crypto";
import { createReadStream } from "node:fs";
import { createInterface } from "node:readline";
import { createGunzip } from "node:zlib";

/**
 * `position hash-of-carriers` for each carried ALT allele of a VCF, sorted. It shares no code with
 * slimbridge, so that it can judge slimbridge's output.
 */
export async function fingerprint(path) {
  const file = createReadStream(path, { highWaterMark: 2 ** 20 });
  const alleles = [];
  for await (const line of createInterface({
    input: path.endsWith(".gz") ? file.pipe(createGunzip()) : file,
  })) {
    if (line.startsWith("#")) continue;
    const columns = line.split("\t", 9);
    const calls = line.slice(columns.join("\t").length).replaceAll("/", "|");
    const count = columns[4].split(",").length;
    for (let allele = 1; allele <= count; allele++) {
      const carriers =
        count === 1 ? calls : calls.replace(/\d+/g, (found) => Number(found === String(allele)));
      if (carriers.includes("1"))
        alleles.push(`${columns[1]} ${createHash("md5").update(carriers).digest("hex")}`);
    }
  }
  return alleles.sort();
}

import { closeSync, createReadStream, openSync, writeSync } from "node:fs";
import { createInterface } from "node:readline";

/** The first `records` of a VCF as a caller would write them: unphased, with depths, and 2% missing. */
export async function makeCallerVcf(source, path, records) {
  const file = openSync(path, "w");
  let [written, cell] = [0, 0];
  for await (const line of createInterface({ input: createReadStream(source) })) {
    if (line.startsWith("#")) {
      writeSync(file, `${line}\n`);
      continue;
    }
    const columns = line.split("\t");
    const calls = columns.slice(9).map((call) => {
      const depth = (Math.imul(++cell, 0x9e3779b1) >>> 8) % 50;
      return depth === 0
        ? "./.:0,0:0"
        : `${call.split("|").sort().join("/")}:${depth >> 1},${(depth + 1) >> 1}:${depth}`;
    });
    writeSync(file, `${[...columns.slice(0, 8), "GT:AD:DP", ...calls].join("\t")}\n`);
    if (++written === records) break;
  }
  closeSync(file);
}

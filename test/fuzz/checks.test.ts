import { diff, InputError, inspect, validate } from "../../src/index.js";
import { load } from "../full/support.js";
import { fuzz } from "../support/fuzz.js";

const FILES = [
  "inputs/caller-fields.vcf",
  "inputs/console-4.txt",
  "inputs/replicates.ms",
  "full/tagged/state-5.txt",
  "full/nulls/state-4.txt",
  "full/nulls/state-5.bin",
  "full/nulls/state-4.bin",
].map((name) => load(name));

fuzz("validate", FILES, async (bytes) => {
  const { problems } = await validate(bytes);
  if (!FILES.some((file) => file.equals(bytes)) && problems.length > 0)
    throw new InputError(problems[0].message);
});

const discard = { write: (_bytes, done) => done() };

fuzz("inspect and diff", FILES, async (bytes) => {
  await inspect(bytes, { html: discard });
  await diff(bytes, FILES[0], { length: 1000, replicate: 1 });
});

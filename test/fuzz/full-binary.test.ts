import { load, open, snapshot } from "../full/support.js";
import { fuzz } from "../support/fuzz.js";

const FILES = [
  "full/tagged/state-5.bin",
  "full/nulls/state-4.bin",
  "full/nulls/state-5.bin",
  "states/nucleotide/4.3/state.bin",
  "states/sex-x/3.7.1/state.bin",
];

fuzz(
  "outputFull binary",
  FILES.map((name) => load(name)),
  async (bytes) => snapshot(await open("bin", bytes)),
);

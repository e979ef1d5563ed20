import { load, open, snapshot } from "../full/support.js";
import { fuzz } from "../support/fuzz.js";

const FILES = [
  "full/tagged/state-5.txt",
  "full/nulls/state-4.txt",
  "full/nulls/state-5.txt",
  "full/samples/odd-3.txt",
  "full/samples/all-5.txt",
  "full/twelve-types/individuals-5.txt",
  "states/nucleotide/4.3/state.txt",
];

fuzz(
  "outputFull text",
  FILES.map((name) => load(name)),
  async (bytes) => snapshot(await open("txt", bytes)),
);

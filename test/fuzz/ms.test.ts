import { load, open, snapshot } from "../full/support.js";
import { fuzz } from "../support/fuzz.js";

const FILES = [
  "inputs/hudson.ms",
  "ms/structured.ms",
  "ms/no-sites.ms",
  "ms/trees-only.ms",
  "full/samples/console-5.txt",
];

fuzz(
  "MS",
  FILES.map((name) => load(name)),
  async (bytes) => snapshot(await open("ms", bytes, { length: 1000 })),
);

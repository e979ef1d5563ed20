import { readFileSync } from "node:fs";
import { convertToBytes } from "../../src/index.js";
import { fixture } from "../support/files.js";
import { fuzz } from "../support/fuzz.js";
import { bytes, makeVcf } from "../support/vcf.js";

const firstLines = (path) =>
  bytes(`${readFileSync(fixture(path), "utf8").split("\n").slice(0, 22).join("\n")}\n`);

const plain = [
  ...[
    "caller-fields.vcf",
    "indels.vcf",
    "two-contigs.vcf",
    "console-4.txt",
    "powershell.vcf",
    "blocked.vcf.gz",
  ].map((name) => readFileSync(fixture("inputs", name))),
  firstLines("states/sex-x/4.3/state.vcf"),
  bytes(makeVcf(["X 6 A G,T 1 0/2 . ./.", "Y 7 AT GT 1 . 0 .", "X 2 A G 1 0|1 0 1|1", "MT 8 A G 0 1 0 1"])),
];

fuzz("VCF to VCF", [...plain, firstLines("states/nucleotide/5.2/state.vcf")], (input) =>
  convertToBytes(input, { to: "vcf", collapse: input.length % 2 === 0 }),
);
fuzz("VCF to a population", plain, (input) => convertToBytes(input, { to: "full-binary" }));

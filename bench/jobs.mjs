import { spawnSync } from "node:child_process";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { onPath, slimbridge } from "./measure.mjs";
import { slimScripts } from "./slim-scripts.mjs";

const { SLIM4, SLIM5 = onPath("slim"), PEER_PYTHON = onPath("python3") } = process.env;
const [plink2, bcftools] = [onPath("plink2"), onPath("bcftools")];
const tskit =
  PEER_PYTHON && spawnSync(PEER_PYTHON, ["-c", "import tskit"]).status === 0 ? PEER_PYTHON : undefined;

const TSKIT_VCF = "ts.write_vcf(open(sys.argv[2], 'w'), position_transform=lambda x: [p + 1 for p in x])";
// tskit writes MS only for sites with two alleles.
const TSKIT_MS =
  "tskit.write_ms(ts.delete_sites([s.id for s in ts.sites() if len(s.mutations) > 1]), open(sys.argv[2], 'w'))";

export const plinkImport = (vcf, prefix) =>
  plink2 && [plink2, "--vcf", vcf, "--make-pgen", "--threads", "2", "--allow-extra-chr", "--out", prefix];

/** Each job: our command, and that of each peer that is installed, with the file that it writes. */
export function listJobs(path, cohort) {
  const scripts = slimScripts(cohort);
  const slim = (name, program, script, input, output) => {
    writeFileSync(path(`${script}.slim`), scripts[script]);
    const command = [
      program,
      "-s",
      "1",
      "-d",
      `IN='${input}'`,
      "-d",
      `OUT='${output}'`,
      path(`${script}.slim`),
    ];
    return program && { name, command, output };
  };
  const python = (code, output) =>
    tskit && {
      name: "tskit",
      output,
      command: [
        tskit,
        "-c",
        `import sys, tskit; ts = tskit.load(sys.argv[1]); ${code}`,
        cohort.trees,
        output,
      ],
    };
  const conversion = (name, input, file, ...peers) => ({
    name,
    ours: { command: slimbridge("convert", input, path(file), "--threads", "2"), output: path(file) },
    peers: peers.filter(Boolean),
  });
  const simulation = (name, model) => ({
    name,
    isSimulation: true,
    ours: {
      command: [
        process.execPath,
        join(import.meta.dirname, "models", `${model}.mjs`),
        ...(model === "seeded" ? [path("cohort.bin")] : []),
      ],
    },
    peers: [
      slim("SLiM 4", SLIM4, model, path("cohort4.bin")),
      slim("SLiM 5", SLIM5, model, path("cohort.bin")),
    ].filter(Boolean),
  });
  const [vcf, packed, binary] = ["cohort.vcf", "cohort.vcf.gz", "cohort.bin"].map(path);
  const plinkExport = [
    plink2,
    "--pfile",
    path("yardstick"),
    "--export",
    "vcf",
    "bgz",
    "--threads",
    "2",
    "--allow-extra-chr",
    "--out",
    path("peer"),
  ];
  const plinkOf = (input) => plink2 && { name: "plink2", command: plinkImport(input, path("peer")) };
  return [
    conversion("VCF to binary", vcf, "ours.bin", slim("SLiM 5", SLIM5, "import", vcf, path("peer.bin"))),
    conversion(
      "Binary to VCF",
      binary,
      "ours.vcf",
      slim("SLiM 5", SLIM5, "export", binary, path("peer.vcf")),
    ),
    conversion(".trees to VCF", cohort.trees, "ours.vcf", python(TSKIT_VCF, path("peer.vcf"))),
    conversion(".trees to MS", cohort.trees, "ours.ms", python(TSKIT_MS, path("peer.ms"))),
    conversion(".vcf.gz to binary", packed, "ours.bin", plinkOf(packed)),
    conversion(
      ".trees to .vcf.gz",
      cohort.trees,
      "ours.vcf.gz",
      plink2 && { name: "plink2 (from .pgen)", command: plinkExport, output: path("peer.vcf.gz") },
      bcftools && {
        name: "bcftools (from VCF)",
        command: [bcftools, "view", "-Oz", "-o", path("bcftools.vcf.gz"), vcf],
        output: path("bcftools.vcf.gz"),
      },
    ),
    conversion("GT:AD:DP VCF to binary", path("caller.vcf"), "caller.bin", plinkOf(path("caller.vcf"))),
    conversion(".trees to .tsz", cohort.trees, "ours.tsz"),
    conversion("VCF to .vcz.zip", vcf, "ours.vcz.zip"),
    simulation("Seeded WF model", "seeded"),
    simulation("WF model with selection", "wf"),
    simulation("Spatial nonWF model", "spatial"),
  ];
}

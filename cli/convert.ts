import type { Command } from "commander";
import { type Change, type ConvertOptions, convert, type Report } from "../src/index.js";
import {
  addFormatFlag,
  addPolicyFlags,
  addReadingFlags,
  addResourceFlags,
  addSelectionFlags,
  addSlimFlag,
  inputOf,
  numberFlag,
  outputOf,
} from "./flags.js";
import { formatChange, formatReport } from "./report.js";
import { type Controls, run } from "./run.js";

const EXAMPLES = `
The input is recognised by its content. The output goes by its extension:
  .vcf  .vcf.gz  .ms  .txt (outputFull)  .bin (binary)  .trees  .tsz  .vcz  .vcz.zip

Examples:
  slimbridge convert run.trees run.vcf.gz
  slimbridge convert cohort.vcf.gz founders.bin --sample-sheet samples.csv --script model.slim
  slimbridge convert slim4.bin slim5.bin --length 100000
  slimbridge convert runs.ms 'run{n}.vcf' --length 50000 --replicate all
  bcftools view cohort.bcf | slimbridge convert - founders.trees --slim 4`;

/** The one change that the user should hear of before the wait, rather than after it. */
const isUrgent = ({ code }: Change) => code === "trees-size";

/** Runs a job that writes files, and prints its report. */
export async function runAndReport(
  job: (controls: Controls & Pick<ConvertOptions, "onChange">) => Promise<Report>,
) {
  const report = await run((controls, say) =>
    job({ ...controls, onChange: (change) => isUrgent(change) && say(formatChange(change).trim()) }),
  );
  process.stderr.write(
    formatReport({ ...report, changes: report.changes.filter((change) => !isUrgent(change)) }),
  );
}

/** The flags of `convert`, which `merge` shares. */
export function addConversionFlags(command: Command): Command {
  addSlimFlag(addFormatFlag(command.optionsGroup("Output:")))
    .option("--model-type <WF|nonWF>", "(default: the source's, else WF)")
    .option("--tick <n>", "(default: the source's, else 1)", numberFlag)
    .option("--first-mutation-id <n>", "where new mutation ids start (default: 0)", numberFlag)
    .option("--collapse", "VCF with one record for each position, and distinct bases")
    .option("--script <file.slim>", "also write a SLiM script that loads the output and runs on")
    .option("--recombination-map <file>", "a genetic map for the script")
    .option("--write-sample-sheet <file>", "also write which sample became which individual")
    .option("--report <file.json>", "also save the report of changes");
  addSelectionFlags(addReadingFlags(command.optionsGroup("Input:")));
  addPolicyFlags(command.optionsGroup("Real data:")).option(
    "--seed <n>",
    "for every random choice (default: 1)",
    numberFlag,
  );
  return addResourceFlags(command.optionsGroup("Resources:"));
}

export function addConvert(program: Command): void {
  const command = program
    .command("convert")
    .description("convert a file of any format to any other, and say what changed")
    .argument("<in>", "a file or folder, or - for stdin")
    .argument("<out>", "a file or folder, or - for stdout (with --to)")
    .addHelpText("after", EXAMPLES);
  addConversionFlags(command).action((input: string, output: string, options: ConvertOptions) =>
    runAndReport((controls) => convert(inputOf(input), outputOf(output), { ...options, ...controls })),
  );
}

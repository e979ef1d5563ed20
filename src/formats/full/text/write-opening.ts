import type { ByteWriter } from "../../../io/byte-writer.js";
import type { SlimHeader } from "../../../model/dataset.js";
import type { SlimVersion } from "../../../model/header.js";
import type { Job } from "../../../model/job.js";
import { formatG } from "../../../model/number-text.js";
import type { Layout } from "../layout.js";
import { malesOf, type SubpopulationRecord } from "../roster.js";
import { FLAG_NAMES, TICKS } from "./format.js";

/** The nearest tick that SLiM accepts in text. `what` is for the report. */
export function legalTick(tick: number, what: string, job: Job): number {
  const legal = Math.min(Math.max(tick, TICKS.first), TICKS.last);
  if (legal !== tick) {
    const message = `${what} became ${legal}, the nearest that SLiM accepts in text; a binary file keeps the value`;
    job.report.note({ kind: "altered", code: "tick-clamped", message });
  }
  return legal;
}

function populationLine({ id, size, maleFraction }: SubpopulationRecord): string {
  if (maleFraction === undefined) return `p${id} ${size} H\n`;
  const short = formatG(maleFraction, 6);
  const keepsSexes = malesOf(size, Number(short)) === malesOf(size, maleFraction);
  return `p${id} ${size} S ${keepsSexes ? short : maleFraction}\n`;
}

function versionLines(layout: Layout, slim: SlimVersion): string {
  if (slim === 4) return `Version: ${3 + (layout.ages ? 1 : 0) + (layout.pedigrees ? 2 : 0)}\n`;
  const space = layout.dimensions > 0 ? ` SPACE=${layout.dimensions}` : "";
  const flags = FLAG_NAMES.map(([part, name]) => (layout[part] ? ` ${name}` : ""));
  return `Version: 8\nFlags:${space}${flags.join("")}\n`;
}

/** Everything up to the end of the subpopulations. */
export function openingText(
  { tick, cycle }: SlimHeader,
  records: readonly SubpopulationRecord[],
  layout: Layout,
  slim: SlimVersion,
  job: Job,
): string {
  const outLine = `#OUT: ${legalTick(tick, "the tick", job)} ${legalTick(cycle, "the cycle", job)} A\n`;
  return `${outLine}${versionLines(layout, slim)}Populations:\n${records.map(populationLine).join("")}`;
}

export async function writeIndividuals(
  out: ByteWriter,
  { individuals }: SlimHeader,
  indexOf: readonly number[],
  layout: Layout,
  slim: SlimVersion,
): Promise<void> {
  out.text("Individuals:\n");
  for (const [i, { subpopulation: id, sex, pedigreeId, place = [], age }] of individuals.entries()) {
    const k = indexOf[i];
    const fields = [
      `p${id}:i${k}`,
      ...(layout.pedigrees ? [pedigreeId] : []),
      sex,
      ...(slim === 4 ? [`p${id}:${2 * k}`, `p${id}:${2 * k + 1}`] : []),
      ...place.map((coordinate) => formatG(coordinate, 18)),
      ...(layout.ages ? [age] : []),
    ];
    out.text(`${fields.join(" ")}\n`);
    if (out.isFull) await out.flush();
  }
}

import { quote, UnsupportedError } from "../../../model/errors.js";
import type { Layout } from "../layout.js";
import { Roster } from "../roster.js";
import type { DumpLines } from "./dump-lines.js";
import { FLAG_NAMES } from "./format.js";

/** The `#OUT:` line. */
export interface OutLine {
  tick: number;
  /** SLiM 3 has none, nor has SLiM 4's `output()`. */
  cycle?: number;
  kind: "A" | "IS" | "GS" | "HS" | "SS";
  /** The fields after the kind. */
  rest: string[];
}

export function parseOutLine(text: DumpLines, line: string): OutLine {
  const fields = line.split("//")[0].trim().split(/\s+/).slice(1);
  const tick = text.integer(fields.shift(), "the tick", -(2 ** 31));
  const cycle = /^-?\d/.test(fields[0] ?? "")
    ? text.integer(fields.shift(), "the cycle", -(2 ** 31))
    : undefined;
  const kind = text.oneOf(fields.shift(), ["A", "IS", "GS", "HS", "SS"], "the kind of output");
  return { tick, cycle, kind, rest: fields };
}

function readFlags(text: DumpLines, layout: Layout): void {
  for (const flag of text.fields().slice(1)) {
    const known = FLAG_NAMES.find(([, name]) => name === flag);
    if (known) layout[known[0]] = true;
    else if (/^SPACE=[0-3]$/.test(flag)) layout.dimensions = Number(flag[6]);
    else throw text.error(`the flag ${quote(flag)} is unknown`, "It may come from a SLiM newer than 5.2.");
  }
}

/** SLiM passes over lines that it does not know before the first section. */
async function skipRemarks(text: DumpLines): Promise<void> {
  while (!text.atEnd && !/^(Version|Flags|Populations|Individuals|Mutations|#OUT)/.test(text.first))
    await text.step();
}

/** The lines before the first section. A file without a version is of version 1. */
export async function readVersionAndFlags(text: DumpLines): Promise<{ version: number; layout: Layout }> {
  let version = 1;
  await skipRemarks(text);
  if (text.isHeading("Version")) {
    version = text.integer(text.fields()[1], "the version");
    if (version === 7 || version > 8) {
      throw new UnsupportedError(
        `this population file has text version ${version}; 1 to 6 and 8 can be read`,
        {
          place: text.place,
          remedy: "Have the SLiM that made it write a VCF instead.",
        },
      );
    }
    await text.step();
    await skipRemarks(text);
  }
  const layout = {
    dimensions: 0,
    ages: version === 4 || version === 6,
    pedigrees: version === 5 || version === 6,
    nucleotides: false,
    sequences: false,
    tags: false,
    substitutions: false,
  };
  if (version === 8 && text.isHeading("Flags")) {
    readFlags(text, layout);
    await text.step();
    await skipRemarks(text);
  }
  return { version, layout };
}

export async function readPopulations(text: DumpLines, layout: Layout): Promise<Roster> {
  const roster = new Roster();
  for (await text.pass("Populations"); /^p/.test(text.first); await text.step()) {
    const fields = text.fields();
    const id = text.prefixed(fields.shift(), "p", "the subpopulation");
    const size = text.integer(fields.shift(), "the size");
    const isSexual = text.oneOf(fields.shift() ?? "H", ["H", "S"], "the mating system") === "S";
    const maleFraction = isSexual ? text.float(fields.shift(), "the male fraction") : undefined;
    const tag = layout.tags ? text.tag(fields.shift()) : undefined;
    roster.add({ id, size, maleFraction, tag }, text.place);
  }
  return roster.close();
}

import { UnsupportedError } from "../../../model/errors.js";
import type { Layout } from "../layout.js";
import { Roster } from "../roster.js";
import type { FieldReader } from "./field-reader.js";
import { layoutOf, MAGIC, PROBE, SUBPOPULATION, type Version, widthsOf } from "./format.js";
import { expectEnd, nextIs, readTag } from "./read-records.js";

export interface FileHeader {
  version: Version;
  layout: Layout;
  tick: number;
  cycle?: number;
}

const SWAPPED_MAGIC = 0x78563412;

function readVersion(input: FieldReader): Version {
  const refuse = (problem: string, remedy: string) =>
    new UnsupportedError(problem, { place: input.place, remedy });
  const magic = input.u32();
  if (magic === SWAPPED_MAGIC)
    throw refuse(
      "this population file is big-endian",
      "Have SLiM write it as text on the machine that made it.",
    );
  if (magic !== MAGIC) throw input.error("this is not a binary population file of SLiM", "Check the path.");
  const version = input.i32();
  if (version === 6 || version === 7 || version === 8) return version;
  throw refuse(
    `this population file has binary version ${version}; versions 6 to 8 (SLiM 3.7 to 5) can be read`,
    "Have the SLiM that made it write a VCF or text instead.",
  );
}

export async function readHeader(input: FieldReader): Promise<FileHeader> {
  await input.need(8, "the header");
  const version = readVersion(input);
  await input.need(version === 6 ? 72 : 76, "the header");
  if (input.i32() !== 8 || input.f64() !== PROBE) throw input.error("the header's test number is wrong");
  const layout = layoutOf(input.u32(), version);
  input.take(4);
  if (widthsOf(version).some((width) => input.i32() !== width))
    throw input.error("the header's table of number widths is not SLiM's");
  const tick = input.i32();
  const cycle = version === 6 ? undefined : input.i32();
  if (version < 8) layout.dimensions = input.i32();
  if (layout.dimensions >>> 0 > 3) throw input.error(`the header states ${layout.dimensions} dimensions`);
  await expectEnd(input, "the header");
  return { version, layout, tick, cycle };
}

export async function readSubpopulations(input: FieldReader, { tags }: Layout): Promise<Roster> {
  const roster = new Roster();
  while (await nextIs(input, SUBPOPULATION, tags ? 28 : 20, "the subpopulations")) {
    const { place } = input;
    const [id, size, isSexual, fraction] = [input.i32(), input.i32(), input.i32() !== 0, input.f64()];
    const tag = tags ? readTag(input) : undefined;
    roster.add({ id, size, maleFraction: isSexual ? fraction : undefined, tag }, place);
  }
  return roster.close();
}

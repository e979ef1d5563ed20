import type { Place } from "../../model/errors.js";
import type { ChangeReport } from "../../model/report.js";
import type { MutationRecord } from "./records.js";
import { rewriteStacks, type StackChange } from "./stacks.js";
import { forEachVariant, type NamedGenealogy, type Survey } from "./survey.js";

/** One of the sites at which an id occurs. */
interface Occurrence {
  member: NamedGenealogy;
  site: number;
  position: number;
  record: MutationRecord;
  /** Of its oldest row. */
  time: number;
  /** Whether some row has no other id. */
  standsAlone: boolean;
}

export interface Repeat {
  id: bigint;
  at: Occurrence;
  /** Where the id belongs. */
  home: Occurrence;
  /**
   * SLiM 5.2 can copy one chromosome's substitution into the stack of a later mutation at the same position on
   * another. No haplosome there carries it. Any other repeat is a different mutation with the same id.
   */
  isLeak: boolean;
}

export const placeOfRepeat = ({ id, at }: Repeat): Place => ({
  file: at.member.file,
  item: `mutation ${id} at position ${at.position}`,
});

function occurrences(
  members: readonly NamedGenealogy[],
  ids: ReadonlySet<bigint>,
): Map<bigint, Occurrence[]> {
  const found = new Map<bigint, Occurrence[]>([...ids].map((id) => [id, []]));
  for (const member of members) {
    const { sites, mutations } = member.genealogy.tables;
    forEachVariant(member, ({ id, record, allele, states, firstRow }, site, reader) => {
      if (!record || allele !== undefined) return;
      const standsAlone = states.some((state) => !reader.states.texts[state].includes(","));
      found.get(id)?.push({
        member,
        site,
        position: sites.position[site],
        record,
        time: mutations.time[firstRow],
        standsAlone,
      });
    });
  }
  return found;
}

const isLeakOf = (at: Occurrence, home: Occurrence) =>
  !at.standsAlone &&
  at.member !== home.member &&
  at.position === home.position &&
  at.time < home.time &&
  at.record.type === home.record.type &&
  at.record.originTick === home.record.originTick;

export function findRepeats(members: readonly NamedGenealogy[], ids: ReadonlySet<bigint>): Repeat[] {
  if (ids.size === 0) return [];
  return [...occurrences(members, ids)].flatMap(([id, all]) => {
    const home = all.find((one) => !all.some((other) => isLeakOf(one, other))) ?? all[0];
    return all.filter((at) => at !== home).map((at) => ({ id, at, home, isLeak: isLeakOf(at, home) }));
  });
}

const NOTES = {
  leak: {
    kind: "altered",
    code: "trees-leaked-id",
    message:
      "a mutation id of one chromosome was also in a stack on another, a fault of SLiM 5.2; it was taken out there",
  },
  clash: {
    kind: "altered",
    code: "trees-repeated-id",
    message: "a mutation id was used at more than one position; each further mutation got a new id",
  },
} as const;

/** Leaves each id at one site, in place. Returns the next free id. */
export function mendRepeats(
  members: readonly NamedGenealogy[],
  survey: Survey,
  report: ChangeReport,
): bigint {
  let { nextId } = survey;
  const changes = new Map(members.map((member) => [member, new Map<number, StackChange>()]));
  for (const repeat of findRepeats(members, survey.repeatedIds)) {
    const { id, at, isLeak } = repeat;
    report.note(isLeak ? NOTES.leak : NOTES.clash, 1, placeOfRepeat(repeat));
    const newId = isLeak ? undefined : nextId++;
    const mend = (record: MutationRecord) =>
      record.id !== id ? record : newId === undefined ? [] : { ...record, id: newId };
    const earlier = changes.get(at.member)?.get(at.site);
    changes.get(at.member)?.set(at.site, (stack) => (earlier?.(stack) ?? stack).flatMap(mend));
  }
  for (const [{ genealogy }, bySite] of changes) rewriteStacks(genealogy.tables.mutations, bySite);
  return nextId;
}

import { slotsOf } from "../../model/chromosome.js";
import type { Header, Individual } from "../../model/header.js";
import { UNSET_TAG } from "../../model/mutations.js";
import type { ChangeReport } from "../../model/report.js";

/** Reports the facts of a population that a VCF has no place for. */
export function noteLosses(header: Header, report: ChangeReport): void {
  const { individuals, chromosomes, subpopulations, substitutions } = header;
  const note = (code: string, facts: Record<string, boolean>, flag?: string) => {
    const lost = Object.keys(facts).filter((fact) => facts[fact]);
    if (lost.length > 0)
      report.note({ kind: "dropped", code, message: `VCF has no place for: ${lost.join(", ")}`, flag });
  };
  const any = (has: (individual: Individual) => unknown) => individuals.some(has);
  note(
    "individual-facts",
    {
      subpopulations:
        subpopulations.length > 1 && any(({ name }) => name !== undefined && !/^p\d+:i\d+$/.test(name)),
      sexes: any(({ sex }) => sex === "F" || sex === "M"),
      ages: any(({ age }) => age !== undefined),
      places: any(({ place }) => place),
    },
    "--write-sample-sheet",
  );
  note("population-facts", {
    "the tick": header.tick !== undefined,
    "the genealogy": chromosomes.some(({ genealogy }) => genealogy),
    "the ancestral sequence between the sites": chromosomes.some(
      ({ ancestralSequence }) => ancestralSequence,
    ),
    substitutions: (substitutions?.mutations.count ?? 0) > 0,
    tags:
      any(({ tags }) => tags) || chromosomes.some((c) => c.haplosomeTags?.some((tag) => tag !== UNSET_TAG)),
  });
}

export function noteTildes({ chromosomes, individuals }: Header, report: ChangeReport): void {
  const message = "samples without haplosomes are called ~, which SLiM 5 needs and other programs refuse";
  for (const { name, present } of chromosomes) {
    const count = individuals.filter((_, i) => present && slotsOf(present, i) === 0).length;
    report.note({ kind: "warning", code: "tilde-calls", message, flag: "--slim" }, count, { item: name });
  }
}

/** Which claimed places, and which parts of aliases, may still be read after each statement. */
import { type Block, blocksOf, type Label, type Statement, type Variable } from "../../lower/index.ts";
import { covers, overlaps, type Place } from "./places.ts";
import type { Plan } from "./plan.ts";

/** A claim, or what is read through an alias. */
export type Live = ReadonlySet<Place>;

const NOTHING: Live = new Set();

function union(a: Live, b: Iterable<Place>): Live {
  let joined: Set<Place> | undefined;
  for (const place of b) if (!a.has(place)) joined = (joined ?? new Set(a)).add(place);
  return joined ?? a;
}

/** The places that an alias stands for: a part of its source, which may be a part of another, and so on. */
export function basesOf({ aliases }: Plan, alias: Variable): Place[] {
  const bases: Place[] = [];
  for (let base = aliases.get(alias); base; base = aliases.get(base.variable))
    bases.push({ variable: base.variable, path: [...base.path, ...(bases.at(-1)?.path ?? [])] });
  return bases;
}

/** For a loop, the answer is what is live as it starts. */
export function liveAfter(plan: Plan): Map<Statement, Live> {
  const answers = new Map<Statement, Live>();
  const breaks = new Map<Label, Live>();
  const heads = new Map<Label, Live>();
  const aliasReads = new Map<Variable, Map<string, Place> | undefined>();
  /** What a panic may lead to reading. */
  let always = NOTHING;

  const touchedBy = (place: Place): Place[] => {
    const { variable, path } = place;
    const touched: Place[] = plan.claims.get(variable)?.filter((claim) => overlaps(claim.path, path)) ?? [];
    if (!aliasReads.has(variable)) {
      const matters = basesOf(plan, variable).some((base) => plan.claims.has(base.variable));
      aliasReads.set(variable, matters ? new Map() : undefined);
    }
    const known = aliasReads.get(variable);
    if (!known) return touched;
    const token = known.get(`${path}`) ?? { variable, path };
    known.set(`${path}`, token);
    return [...touched, token];
  };
  const without = (live: Live, dead: Place | undefined): Live => {
    const dies = (place: Place): boolean => place.variable === dead?.variable && covers(dead.path, place.path);
    return dead && [...live].some(dies) ? new Set([...live].filter((place) => !dies(place))) : live;
  };

  const before = (statement: Statement, next: Live): Live => {
    const facts = plan.facts.get(statement);
    const reads = facts?.reads.flatMap(touchedBy) ?? [];
    let after = next;
    switch (statement.kind) {
      case "return":
      case "throw":
        after = NOTHING;
        break;
      case "break":
      case "continue":
        after = (statement.kind === "break" ? breaks : heads).get(statement.label) ?? NOTHING;
        break;
      case "if":
      case "switch":
        after = blocksOf(statement).reduce((live, block) => union(live, inBlock(block, next)), NOTHING);
        break;
      case "labelled":
        breaks.set(statement.label, next);
        after = inBlock(statement.body, next);
        break;
      case "try": {
        const outer = always;
        const cleanup = statement.cleanup ?? [];
        const end = inBlock(cleanup, next);
        // A jump out of the body runs the clean-up too, and goes on to what is live at its target.
        inBlock(cleanup, [...breaks.values(), ...heads.values()].reduce(union, NOTHING));
        always = union(always, inBlock(cleanup, NOTHING));
        always = union(always, statement.handler ? inBlock(statement.handler.body, end) : NOTHING);
        after = inBlock(statement.body, end);
        always = outer;
        break;
      }
      case "while":
      case "for":
      case "forOf": {
        const bound = statement.kind === "forOf" ? (facts?.flows.map(({ to }) => to) ?? []) : [];
        const [cursor, item] = bound;
        const isEndless = statement.kind === "while" && !statement.test;
        const each = cursor ? touchedBy(cursor) : statement.kind === "forOf" ? [] : reads;
        let head = union(union(heads.get(statement.label) ?? NOTHING, isEndless ? NOTHING : next), each);
        breaks.set(statement.label, next);
        for (let size = -1; size !== head.size; ) {
          size = head.size;
          heads.set(statement.label, head);
          head = union(head, without(inBlock(statement.body, head), item));
        }
        after = without(head, cursor);
      }
    }
    // The old value of what is assigned is needed only by a handler, should the statement panic.
    const rest = union(without(after, facts?.target), always);
    answers.set(statement, union(answers.get(statement) ?? NOTHING, rest));
    return union(rest, reads);
  };
  const inBlock = (block: Block, after: Live): Live => block.reduceRight((live, one) => before(one, live), after);
  inBlock(plan.body, NOTHING);
  return answers;
}

/** Works out which flags are known while compiling, and removes the branches and the flags that are then idle. */
import {
  assignedIn,
  type Block,
  blocksOf,
  eachStatement,
  eachValue,
  type Label,
  literal,
  mapOperands,
  mapStatement,
  type Statement,
  type Value,
  type Variable,
  valuesOf,
} from "../../lower/index.ts";
import { helperOf, same } from "../rewrite.ts";

/** Undefined where control cannot reach. */
type Known = ReadonlyMap<Variable, boolean> | undefined;

function meet(a: Known, b: Known): Known {
  return !a || !b || a === b ? (a ?? b) : new Map([...a].filter(([flag, value]) => b.get(flag) === value));
}

function forgetting(known: Known, flags: ReadonlySet<Variable>): Known {
  return known && new Map([...known].filter(([flag]) => !flags.has(flag)));
}

/** `chances` holds each `if` that chooses to write in place, and each variable that passes flags to a call. */
export function foldFlags(
  body: Block,
  flags: ReadonlySet<Variable>,
  chances: ReadonlySet<Variable | Statement>,
): { body: Block; isUseful: boolean } {
  const jumps = { break: new Map<Label, Known>(), continue: new Map<Label, Known>() };
  const heads = new Map<Statement, Known>();
  const taken = new Map<Statement, boolean>();
  // A jump passes through a clean-up on its way, so what that assigns is never known.
  const unsteady = new Set<Variable>();
  eachStatement(body, (one) => {
    if (one.kind === "try") for (const flag of assignedIn(one.cleanup ?? [])) unsteady.add(flag);
  });
  let known: Known = new Map();

  const inValue = (value: Value): Value => {
    if (value.kind === "variable") return known?.has(value.variable) ? literal(known.get(value.variable)) : value;
    const rebuilt = mapOperands(value, inValue);
    const isNeverInPlace = helperOf(rebuilt) === "listSet" && rebuilt.kind === "call" && isFalse(rebuilt.args[3]);
    return isNeverInPlace ? { ...rebuilt, args: rebuilt.args.slice(0, 3) } : rebuilt;
  };
  const leaving = (label: Label, run: () => Statement): Block => {
    jumps.break.delete(label);
    const statement = run();
    known = meet(known, jumps.break.get(label));
    return [statement];
  };

  const inStatement = (statement: Statement): Block => {
    const entry = known;
    switch (statement.kind) {
      case "if":
      case "switch": {
        const test = statement.kind === "if" && chances.has(statement) ? inValue(statement.test) : undefined;
        if (test) taken.set(statement, !isFalse(test));
        if (test?.kind === "literal") return inBlock(blocksOf(statement)[test.value ? 0 : 1]);
        let end: Known;
        const folded = mapStatement(statement, same, (block) => {
          const isFirst = block === blocksOf(statement)[0];
          known =
            test?.kind === "variable" && !unsteady.has(test.variable)
              ? new Map(entry).set(test.variable, isFirst)
              : entry;
          const inner = inBlock(block);
          end = meet(end, known);
          return inner;
        });
        known = end;
        return [folded];
      }
      case "labelled":
        return leaving(statement.label, () => mapStatement(statement, same, inBlock));
      case "while":
      case "for":
      case "forOf":
        return leaving(statement.label, () => {
          for (let head = meet(entry, heads.get(statement)); ; ) {
            known = head;
            jumps.continue.delete(statement.label);
            const folded = mapStatement(statement, same, inBlock);
            const next = meet(head, meet(known, jumps.continue.get(statement.label)));
            heads.set(statement, next);
            known = head;
            if (next?.size === head?.size) return folded;
            head = next;
          }
        });
      case "try": {
        const unsure = forgetting(entry, assignedIn([statement]));
        const folded = mapStatement(statement, same, (block) => {
          known = block === statement.body ? entry : unsure;
          return inBlock(block);
        });
        known = unsure;
        return [folded];
      }
      case "break":
      case "continue":
        jumps[statement.kind].set(statement.label, meet(known, jumps[statement.kind].get(statement.label)));
        known = undefined;
        return [statement];
      case "return":
      case "throw":
        known = undefined;
        return [statement];
    }
    const folded = mapStatement(statement, inValue, same);
    if ((folded.kind !== "let" && folded.kind !== "assign") || !folded.value) return [folded];
    const { variable, value } = folded;
    if (chances.has(variable) && value.kind === "object")
      taken.set(
        statement,
        value.fields.some((field) => !isFalse(field.value) && field.value.kind !== "array"),
      );
    if (!flags.has(variable)) return [folded];
    if (value.kind === "literal" && known?.get(variable) === value.value) return [];
    known = forgetting(known, new Set([variable]));
    if (known && value.kind === "literal" && !unsteady.has(variable))
      known = new Map(known).set(variable, value.value === true);
    return [folded];
  };
  const inBlock = (block: Block): Block => block.flatMap((statement) => (known ? inStatement(statement) : [statement]));
  const folded = inBlock(body);
  return { body: declaredLate(withoutIdleFlags(folded, flags), flags), isUseful: [...taken.values()].includes(true) };
}

function isFalse(value: Value | undefined): boolean {
  return value?.kind === "literal" && value.value === false;
}

function flagSetBy(statement: Statement, flags: ReadonlySet<Variable>): Variable | undefined {
  const whole = statement.kind === "store" && statement.target.kind === "index" ? statement.target.object : statement;
  const variable =
    whole.kind === "variable" || whole.kind === "let" || whole.kind === "assign" ? whole.variable : undefined;
  return variable && flags.has(variable) ? variable : undefined;
}

function withoutIdleFlags(body: Block, flags: ReadonlySet<Variable>): Block {
  const readFor = new Map<Variable | undefined, Variable[]>();
  eachStatement(body, (statement) => {
    const owner = flagSetBy(statement, flags);
    const read = readFor.get(owner) ?? [];
    readFor.set(owner, read);
    for (const value of valuesOf(statement))
      eachValue(value, (part) => part.kind === "variable" && flags.has(part.variable) && read.push(part.variable));
  });
  const needed = new Set<Variable | undefined>([undefined]);
  for (const owner of needed) for (const flag of readFor.get(owner) ?? []) needed.add(flag);
  const inBlock = (block: Block): Block =>
    block.flatMap((statement) =>
      needed.has(flagSetBy(statement, flags)) ? [mapStatement(statement, same, inBlock)] : [],
    );
  return inBlock(body);
}

/** Each flag is declared at the top. One that is used only after one assignment, in its block, is declared there. */
function declaredLate(body: Block, flags: ReadonlySet<Variable>): Block {
  const firsts = new Map<Variable, { statement: Statement; block: Block }>();
  const early = new Set<Variable>();
  const open = new Set<Block>();
  const visit = (block: Block): void => {
    open.add(block);
    for (const statement of block) {
      const mention = (flag: Variable, isSet: boolean): void => {
        const first = firsts.get(flag);
        if (first ? !open.has(first.block) : !isSet) early.add(flag);
        if (!first) firsts.set(flag, { statement, block });
      };
      for (const value of valuesOf(statement))
        eachValue(
          value,
          (part) => part.kind === "variable" && flags.has(part.variable) && mention(part.variable, false),
        );
      if (statement.kind === "assign" && flags.has(statement.variable)) mention(statement.variable, true);
      for (const inner of blocksOf(statement)) visit(inner);
    }
    open.delete(block);
  };
  visit(body);
  const inBlock = (block: Block): Block =>
    block.flatMap((statement): Block => {
      const isLate = "variable" in statement && firsts.has(statement.variable) && !early.has(statement.variable);
      if (isLate && statement.kind === "let") return [];
      const isFirst = isLate && statement.kind === "assign" && firsts.get(statement.variable)?.statement === statement;
      return [isFirst ? { ...statement, kind: "let" } : mapStatement(statement, same, inBlock)];
    });
  return inBlock(body);
}

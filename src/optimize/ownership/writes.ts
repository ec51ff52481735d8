/** One update, as a choice between changing the value where it is and the copy that earns the right to. */
import {
  array,
  type Block,
  callRuntime,
  ifThen,
  literal,
  type Statement,
  type StatementOf,
  type UpdateStep,
  use,
  type Value,
  type Variable,
} from "../../lower/index.ts";
import { changed, partOf } from "../updates.ts";
import type { Write } from "./facts.ts";
import { operationOf } from "./operations.ts";
import { ANY, isFixed } from "./places.ts";
import { type Claim, containersOf, type Plan } from "./plan.ts";

export function unclaimed({ path, flag }: Claim): Value {
  return isFixed(path) ? literal(false) : array([], flag.type);
}

export function setFlag({ flag }: Claim, value: Value): Statement {
  return { kind: "assign", variable: flag, value };
}

/** Assigning a part is an operation on the whole. */
function assigning(whole: Value, step: UpdateStep, value: Value): Block {
  if (step.kind === "field" || step.kind === "element") return [{ kind: "store", target: partOf(whole, step), value }];
  const operation = operationOf(changed(whole, [step], value));
  return operation?.inPlace(whole, operation.operands) ?? [];
}

export function writeInPlace(
  plan: Plan,
  { variable, steps, value, span }: StatementOf<"update">,
  { container, changed: path, operation }: Write,
  chances: Set<Variable | Statement>,
): Block {
  const first = steps.find((step) => step.kind === "listIndex");
  const flagOf = (claim: Claim): Value =>
    isFixed(claim.path) || !first ? use(claim.flag) : { kind: "index", object: use(claim.flag), index: first.index };
  const record = (claim: Claim, holds: Value): Statement =>
    isFixed(claim.path) ? setFlag(claim, holds) : { kind: "store", target: flagOf(claim), value: holds };
  // Unchecked, for once a flag or the copy has shown that the indexes are in bounds.
  const reach = (depth: number): Value =>
    steps
      .slice(0, depth)
      .reduce(
        (whole: Value, step) =>
          step.kind === "listIndex" ? { kind: "index", object: whole, index: step.index } : partOf(whole, step),
        use(variable),
      );

  const containers = containersOf(container).flatMap((place) => plan.claimAt(place) ?? []);
  const flagAt = (depth: number): Value | undefined => {
    const claim = containers.find((one) => one.path.length === depth && depth < container.path.length);
    return claim && flagOf(claim);
  };
  const copying: Block = [
    { kind: "assign", variable, value: changed(use(variable), steps, value, flagAt), span },
    ...containers.map((claim) => {
      const depth = claim.path.length;
      const mayBeLimited = depth < steps.length ? steps[depth].kind === "listIndex" : operation?.keepsCapacity;
      return record(claim, mayBeLimited ? callRuntime("isUnlimited", [reach(depth)]) : literal(true));
    }),
  ];
  const own = plan.claimAt(container);
  const whole = reach(container.path.length);
  const inPlace = operation?.inPlace(whole, operation.operands) ?? assigning(whole, steps[steps.length - 1], value);
  const choice = own && ifThen(flagOf(own), inPlace, copying);
  if (choice) chances.add(choice);

  const replaced = !operation || operation.reorders ? plan.claimsUnder({ variable, path }) : [];
  const revoked = replaced.flatMap((claim) => {
    if (claim === own) return [];
    return first && claim.path.indexOf(ANY) < path.length
      ? [record(claim, literal(false))]
      : [setFlag(claim, unclaimed(claim))];
  });
  return [...(choice ? [choice] : copying), ...revoked];
}

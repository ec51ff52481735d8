// What must hold of every desugared body that has no error. Later phases take all of it for granted.
import { checking, lowering, showTrait, showType } from "../../dist/internals.js";

const { childrenOf, containsType, mapPredicate, pairUp, refKey, substitute } = checking;

/** Calls `fault(span, message)` for each rule that the body breaks. */
export function verifyBody(def, checked, fault) {
  const givens = def.kind === "function" ? def.signature().scope.predicates : [];
  const declared = new Set();

  /** `place` has the `locals` in scope, the `targets` around, and the `lambda` with the place `outside` it. */
  const declare = (locals, place, span) => {
    for (const local of locals) {
      if (declared.has(local)) fault(span, `\`${local.name}\` is declared twice`);
      declared.add(local);
      place.locals.add(local);
    }
  };
  const read = (local, start, span) => {
    for (let place = start; !place.locals.has(local); place = place.outside) {
      if (!place.lambda) return fault(span, `\`${local.name}\` is read where it is not declared`);
      if (!place.lambda.frame.captures.has(local)) return fault(span, `\`${local.name}\` is read but not captured`);
    }
  };
  const branch = (place, target) => ({
    ...place,
    locals: new Set(place.locals),
    targets: target ? [...place.targets, target] : place.targets,
  });

  const prove = ({ predicate, proof }, place, span) => {
    if (!proof) return fault(span, "a witness has no proof");
    if (proof.kind === "revealed") return prove(proof.witness, place, span);
    if (proof.kind === "given" && !givens.includes(proof.root) && lowering.isPassed(predicate))
      fault(span, "a witness rests on a bound that the function does not have");
    if (proof.kind === "handler")
      for (const local of [proof.state, ...proof.operations.values()]) read(local, place, span);
    if (proof.kind !== "impl") return;
    const { impl, ref, nested, parents } = proof;
    if (impl.trait.trait !== predicate.ref.trait || !agree(ref, predicate.ref))
      fault(span, `an impl of ${showRef(ref)} is given for ${showRef(predicate.ref)}`);
    if (nested.length !== impl.scope.predicates.length)
      fault(span, `the bounds of an impl of ${showRef(ref)} are not all proved`);
    for (const witness of [...nested, ...parents]) prove(witness, place, span);
  };

  const verifyCallee = ({ kind, callee: { def: target, typeArgs, witnesses }, args, span }, place) => {
    const { scope, own, params, hasSelf } = target.signature();
    const wanted = kind === "capabilityCall" ? own.predicates : scope.predicates;
    if (witnesses.length !== wanted.length)
      return fault(span, `\`${target.name}\` gets ${witnesses.length} witnesses for ${wanted.length} predicates`);
    const substitution = pairUp(scope.params, typeArgs);
    for (const [at, witness] of witnesses.entries()) {
      const asked = mapPredicate(wanted[at], (type) => substitute(type, substitution));
      const { predicate } = witness;
      if (asked.kind !== predicate.kind || (asked.kind === "trait" && !agree(asked.ref, predicate.ref)))
        fault(span, `witness ${at} of \`${target.name}\` proves another predicate`);
      prove(witness, place, span);
    }
    const slots = params.slice(kind === "capabilityCall" && hasSelf ? 1 : 0);
    for (const [at, slot] of args ? slots.entries() : []) {
      const count = args.filter(({ position }) => position === at).length;
      if (count > 1 || (count === 0 && !slot.default))
        fault(span, `parameter ${at} of \`${target.name}\` gets ${count} arguments`);
    }
  };

  const visit = (expr, place) => {
    const { kind, span } = expr;
    if (kind === "sugar" || kind === "deferred" || kind === "error")
      return fault(span, `a node of kind ${kind} is left`);
    if (containsType(expr.type, (part) => part.kind === "error" || part.kind === "variable"))
      fault(span, `the type ${showType(expr.type)} of a ${kind} is not settled`);
    if (expr.callee) verifyCallee(expr, place);
    for (const witness of [...(expr.witnesses ?? []), expr.keys ?? expr.provider?.witness ?? []].flat())
      prove(witness, place, span);
    if (expr.provider?.value) read(expr.provider.value, place, span);
    if (["jump", "propagate", "append"].includes(kind)) {
      if (!place.targets.includes(expr.target)) fault(span, `a ${kind} is outside its target`);
      else if (kind !== "append" && expr.keyword !== "continue" && !expr.target.left)
        fault(span, "a target does not know that it is left");
    }
    if (expr.matching && !expr.matching.decision) fault(span, "a match has no decision tree");

    switch (kind) {
      case "local":
        return read(expr.local, place, span);
      case "lambda": {
        const inside = { locals: new Set(), targets: [expr.exit], lambda: expr, outside: place };
        declare(expr.params, inside, span);
        return visit(expr.body, inside);
      }
      case "let":
      case "destructure":
        for (const child of childrenOf(expr)) visit(child, place);
        return declare(expr.locals ?? [expr.local], place, span);
      case "assign":
        if (!place.locals.has(expr.local)) fault(span, `\`${expr.local.name}\` is assigned outside its function`);
        if (!expr.local.assigned) fault(span, `\`${expr.local.name}\` does not know that it is assigned`);
        break;
      case "match":
        for (const subject of expr.subjects) visit(subject, place);
        for (const { locals, guard, body } of expr.arms) {
          const inside = branch(place);
          declare(locals, inside, span);
          for (const part of guard ? [guard, body] : [body]) visit(part, inside);
        }
        return;
      case "for": {
        for (const bound of childrenOf(expr).slice(0, -1)) visit(bound, place);
        const inside = branch(place, expr.target);
        declare([expr.item], inside, span);
        return visit(expr.body, inside);
      }
      case "if":
      case "logical":
      case "coalesce":
        for (const [at, child] of childrenOf(expr).entries()) visit(child, at === 0 ? place : branch(place));
        return;
    }
    const inside = ["loop", "labelled", "collect", "catch"].includes(kind) ? branch(place, expr.target) : place;
    for (const child of childrenOf(expr)) visit(child, inside);
  };

  const place = { locals: new Set(), targets: [checked.exit] };
  for (const { local, default: fallback } of checked.params) {
    if (fallback) visit(fallback, place);
    declare([local], place, local.span);
  }
  visit(checked.body, place);
  if (def.kind === "constant" || !def.owner?.derived) verifyOrder(checked.body, fault);
}

const showRef = (ref) => `\`${showType(ref.args[0])}: ${showTrait(ref)}\``;

/**
 * An associated type is written one way in a signature and another once it is known, and so is arithmetic on constants.
 * A fixed-capacity list takes the impls of a list.
 */
function agree(first, second) {
  const isOpen = (type) =>
    containsType(
      type,
      ({ kind, def }) => ["projection", "computed", "never"].includes(kind) || def === checking.FIXED_LIST,
    );
  return (
    first.trait === second.trait && (refKey(first) === refKey(second) || [...first.args, ...second.args].some(isOpen))
  );
}

/**
 * Calls of the program's own code run in the order in which they are written. Gives the stretch of text that the calls
 * in an expression cover.
 */
function verifyOrder(expr, fault) {
  const { kind, span } = expr;
  const stretches = childrenOf(expr).map((child) => verifyOrder(child, fault));
  if (kind === "lambda") return undefined;
  const isOwn =
    kind === "callValue" ||
    kind === "capabilityCall" ||
    (kind === "call" && !expr.callee.def.module.standardName && !expr.callee.def.defaultOf);
  // What is written elsewhere, as a default or a contract is, has no place in the order.
  const inside = stretches.filter((one) => one?.file === span.file && one.start >= span.start && one.end <= span.end);
  // `cache` runs its `op:` later or never, and `recurse` reads its settings first.
  const isExempt = /^(?:cache|recurse)\(/.test(span.file.text.slice(span.start, span.start + 8));
  if (!isExempt && !["match", "if", "finally", "loop"].includes(kind))
    for (const [at, later] of inside.entries())
      if (at > 0 && later.end <= inside[at - 1].start) fault(later, "this runs after what is written behind it");
  if (isOwn) return span;
  return inside.reduce(
    (all, one) => ({ file: all.file, start: Math.min(all.start, one.start), end: Math.max(all.end, one.end) }),
    inside[0],
  );
}

/**
 * A shape says what there is to do in a value that crosses the border. The compiler writes it as text, from the
 * value's type, and leaves out the parts that need nothing:
 *
 *     [{id:int,name}]                        a list of structs, with an int to check
 *     #1=<Leaf,Node:{value:int,rest:#1}>     a sum type that holds itself
 *     fn(int,[_])                            a function from an int to a list
 */
import type { Walk } from "./walk.ts";

/** Gives the value as the other side wants it: the same one, if nothing in it has to change. */
export type Rule = (value: unknown, shape: Shape, walk: Walk) => unknown;

/** By kind: a shape's word, or else its opening bracket. */
export type Rules = Readonly<Record<string, Rule>>;

export interface Member {
  readonly name: string;
  /** What JavaScript calls it. */
  readonly foreign: string;
}

export interface Shape {
  readonly kind: string;
  /** Undefined if there is nothing to do. */
  readonly rule: Rule | undefined;
  readonly parts: Shape[];
  /** One for each part that has a name. */
  readonly members: Member[];
  /** Set under `#convert`, where two types have different forms in JavaScript. */
  readonly converts: boolean;
  /** Equal only for equal shapes. */
  text: string;
  /** Large values that needed no change, so that passing one again and again does not cost a walk each time. */
  clean?: WeakSet<object>;
}

const WORD = /[^[\]{}()<>,:=]*/y;

function parse(text: string, rules: Rules, converts: boolean): Shape {
  const labelled = new Map<string, Shape>();
  let at = 0;
  const word = (): string => {
    WORD.lastIndex = at;
    const found = WORD.exec(text)?.[0] ?? "";
    at += found.length;
    return found;
  };
  const takes = (mark: string): boolean => text[at] === mark && ++at > 0;
  const made = (kind: string): Shape => ({ kind, rule: rules[kind], parts: [], members: [], converts, text: kind });
  const shape = (): Shape => {
    const first = word();
    const known = labelled.get(first);
    if (known) return known;
    const isLabel = takes("=");
    const start = at - (isLabel ? 0 : first.length);
    const kind = isLabel ? word() : first;
    const bracket = text[at];
    const result = made(kind || bracket);
    if (isLabel) labelled.set(first, result);
    if (!bracket || !"[{(<".includes(bracket)) return result;
    at++;
    for (let more = !"]})>".includes(text[at]); more; more = takes(",")) {
      const isNamed = bracket === "{" || bracket === "<";
      if (isNamed) {
        const [name, foreign] = word().split("@");
        result.members.push({ name, foreign: foreign === undefined ? name : decodeURIComponent(foreign) });
      }
      result.parts.push(!isNamed || takes(":") ? shape() : made("_"));
    }
    const own = text.slice(start, ++at);
    // A label means something only in its own text.
    result.text = own.includes("#") ? `${start} ${text}` : own;
    return result;
  };
  return shape();
}

/** Each text is read once into `known`. */
export function shapeOf(text: string, known: Map<string, Shape>, rules: Rules, converts = false): Shape {
  let shape = known.get(text);
  if (!shape) {
    shape = parse(text, rules, converts);
    known.set(text, shape);
  }
  return shape;
}

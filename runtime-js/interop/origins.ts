/** What stands for a value on the other side of the border gives way to that value when it comes back. */
import type { Shape } from "./shapes.ts";

export interface Origin {
  readonly value: object;
  readonly shape: Shape;
  readonly inward: boolean;
}

const origins = /* @__PURE__ */ new WeakMap<object, Origin>();

export function standIn<Made extends object>(made: Made, value: object, shape: Shape, inward: boolean): Made {
  origins.set(made, { value, shape, inward });
  return made;
}

export function originOf(value: object): Origin | undefined {
  return origins.get(value);
}

/** Under `#convert` it must come back as the type it left as: a `(Colour) -> void` is no `(str) -> void` to Ori. */
export function returning(value: object, shape: Shape, inward: boolean): object | undefined {
  const origin = origins.get(value);
  if (!origin || origin.inward === inward) return undefined;
  const agrees = shape.converts ? origin.shape.text === shape.text : !origin.shape.converts;
  return agrees ? origin.value : undefined;
}

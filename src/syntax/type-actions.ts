import type { Span } from "../diagnostics/index.ts";
import type { Constraint, Convention, Equality, Expression, Generic, Name, NamedType, Path, Type } from "./ast.ts";

type Parameter = Readonly<{ type: Type; convention?: Convention }>;

const constant = (span: Span, value: Expression): Type => ({ kind: "const", span, value });

const functionType = (span: Span, params: Parameter[], result: Type): Type => ({
  kind: "function",
  span,
  params,
  result,
});

const implType = (span: Span, bounds: NamedType[], equalities: Equality[] = []): Type => ({
  kind: "impl",
  span,
  bounds,
  equalities,
});

export const typeActions = {
  Type_impl: implType,
  ResultType_impl: implType,
  Type_object: (span: Span, first: NamedType, rest: NamedType[]): Type => ({
    kind: "object",
    span,
    bounds: [first, ...rest],
  }),
  // Any function value may suspend, so `uses Async` on a function type adds nothing.
  TypeAtom_function: functionType,
  ResultType_function: functionType,
  TypeAtom_tuple: (span: Span, items: Type[], comma?: string): Type =>
    items.length === 1 && !comma ? items[0] : { kind: "tuple", span, items },
  TypeAtom_list: (span: Span, element: Type, capacity?: Expression): Type => ({
    kind: "list",
    span,
    element,
    capacity,
  }),
  TypeAtom_map: (span: Span, key: Type, value: Type): Type => ({ kind: "map", span, key, value }),
  ParameterOfType: (_: Span, convention: Convention | undefined, type: Type): Parameter => ({ type, convention }),
  NamedType: (span: Span, path: Path, args: Type[] = []): NamedType => ({ kind: "named", span, path, args }),
  TypeArgument_const: constant,
  ConstDefault: constant,
  Generic_const: (_: Span, name: Name, constType: Type, value?: Type): Generic => ({
    name,
    bounds: [],
    constType,
    default: value,
  }),
  Generic_type: (_: Span, name: Name, bounds: NamedType[] = [], type?: Type): Generic => ({
    name,
    bounds,
    default: type,
  }),
  Where: (_: Span, constraints: Constraint[]): Constraint[] => constraints,
  Constraint_bound: (span: Span, subject: Type, bounds: NamedType[]): Constraint => ({
    kind: "bound",
    span,
    subject,
    bounds,
  }),
  Constraint_condition: (span: Span, condition: Expression): Constraint => ({ kind: "condition", span, condition }),
  Equality: (span: Span, path: Path, type: Type): Equality => ({ kind: "equality", span, path, type }),
};

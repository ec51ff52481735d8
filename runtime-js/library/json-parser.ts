import { canonical, fitsInt, type Result } from "../core.ts";
import { type JsonValue, keyStep } from "./json-values.ts";
import { err, ok } from "./results.ts";

type JsonError = Readonly<{ kind: { readonly $tag: "ParseError" }; message: string; path: string; position: number }>;

/** Reading and converting both recurse, and no input may overflow the smallest stack that they run on. */
const DEEPEST = 1000;

const NUMBER = /-?(?:0|[1-9]\d*)(\.\d+)?([eE][+-]?\d+)?/y;
const ESCAPE = /\\(?:["\\/bfnrt]|u[\da-fA-F]{4})/y;
const LONE_SURROGATE = /\p{Surrogate}/u;
const NULL: JsonValue = { $tag: "Null" };
const TRUE: JsonValue = { $tag: "Bool", value: true };
const FALSE: JsonValue = { $tag: "Bool", value: false };

class Parser {
  private at: number;
  /** The keys and indexes that lead to the value being read. */
  private readonly steps: (string | number)[] = [];
  fault?: JsonError;

  constructor(private readonly text: string) {
    this.at = text.startsWith("\uFEFF") ? 1 : 0;
  }

  document(): JsonValue {
    const value = this.value();
    return this.peek() === undefined ? value : this.expected("the end of the text");
  }

  private value(): JsonValue {
    switch (this.peek()) {
      case '"':
        return { $tag: "String", value: this.string() };
      case "[":
        return this.array();
      case "{":
        return this.object();
      case "t":
        return this.word("true", TRUE);
      case "f":
        return this.word("false", FALSE);
      case "n":
        return this.word("null", NULL);
      default:
        return this.number();
    }
  }

  private array(): JsonValue {
    const value: JsonValue[] = [];
    for (let more = this.opens("]"); more; more = this.continues("]")) value.push(this.valueAt(value.length));
    return { $tag: "Array", value };
  }

  private object(): JsonValue {
    const value = new Map<string, JsonValue>();
    for (let more = this.opens("}"); more; more = this.continues("}")) {
      const key = this.peek() === '"' ? this.string() : this.expected("a key in double quotes");
      if (!this.takes(":")) this.expected("`:`");
      value.set(key, this.valueAt(key));
    }
    return { $tag: "Object", value };
  }

  private valueAt(step: string | number): JsonValue {
    this.steps.push(step);
    const value = this.value();
    this.steps.pop();
    return value;
  }

  private opens(closer: string): boolean {
    if (this.steps.length >= DEEPEST) {
      this.steps.length = 0;
      this.fail(`the text is nested more than ${DEEPEST} deep`);
    }
    this.at++;
    return !this.takes(closer);
  }

  private continues(closer: string): boolean {
    return this.takes(",") || (!this.takes(closer) && this.expected(`\`,\` or \`${closer}\``));
  }

  private string(): string {
    const { text } = this;
    const start = this.at++;
    let hasEscapes = false;
    for (let code = text.charCodeAt(this.at); code !== 0x22; code = text.charCodeAt(this.at)) {
      if (code === 0x5c) {
        ESCAPE.lastIndex = this.at;
        if (!ESCAPE.test(text)) this.fail("invalid escape in a string");
        hasEscapes = true;
        this.at = ESCAPE.lastIndex;
      } else if (code >= 0x20) this.at++;
      else this.expected("the string's closing quote");
    }
    if (!hasEscapes) return text.slice(start + 1, this.at++);
    const value: string = JSON.parse(text.slice(start, ++this.at));
    return LONE_SURROGATE.test(value) ? this.fail("a string holds half of a surrogate pair", start) : value;
  }

  private number(): JsonValue {
    NUMBER.lastIndex = this.at;
    const [digits, fraction, exponent] = NUMBER.exec(this.text) ?? this.expected("a value");
    const value = Number(digits);
    if (!Number.isFinite(value)) this.fail("a number is too large for a float");
    this.at += digits.length;
    if (fraction || exponent || digits === "-0") return { $tag: "Float", value };
    if (Number.isSafeInteger(value)) return { $tag: "Int", value };
    return fitsInt(BigInt(digits)) ? { $tag: "Int", value: canonical(BigInt(digits)) } : { $tag: "Float", value };
  }

  private word(spelling: string, value: JsonValue): JsonValue {
    if (!this.text.startsWith(spelling, this.at)) this.expected("a value");
    this.at += spelling.length;
    return value;
  }

  private peek(): string | undefined {
    let code = this.text.charCodeAt(this.at);
    while (code === 0x20 || code === 0x0a || code === 0x0d || code === 0x09) code = this.text.charCodeAt(++this.at);
    return this.text[this.at];
  }

  private takes(mark: string): boolean {
    if (this.peek() !== mark) return false;
    this.at++;
    return true;
  }

  private expected(wanted: string): never {
    const found = /^(?:\w+|.)/su.exec(this.text.slice(this.at, this.at + 20))?.[0];
    const shown = found && (found < " " ? JSON.stringify(found).slice(1, -1) : found);
    return this.fail(`expected ${wanted}, found ${shown ? `\`${shown}\`` : "the end of the text"}`);
  }

  private fail(reason: string, at = this.at): never {
    let [position, line, column] = [0, 1, 1];
    for (const char of this.text.slice(0, at)) {
      position++;
      column = char === "\n" ? 1 : column + 1;
      if (char === "\n") line++;
    }
    const path = this.steps.map((step) => (typeof step === "number" ? `[${step}]` : keyStep(step))).join("");
    this.fault = {
      kind: { $tag: "ParseError" },
      message: `${reason} (line ${line}, column ${column})`,
      path,
      position,
    };
    throw this.fault;
  }
}

export function parseJson(text: string): Result<JsonValue, JsonError> {
  const parser = new Parser(text);
  try {
    return ok(parser.document());
  } catch (error) {
    if (parser.fault) return err(parser.fault);
    throw error;
  }
}

/**
 * Which program the editor shows: the visitor's draft, an example, or one from a link. Only edits to the draft are
 * stored. Edits to the others go into the address, so that they too survive a reload and overwrite nothing.
 */
import tour from "#tour";
import { button, byId, notify } from "./elements.ts";
import { decode, encode } from "./links.ts";

const KEY = "ori-playground-draft";
const [DRAFT, LINKED] = ["", "linked"];

export interface Editor {
  text(): string;
  /** With no history, so that undoing cannot carry one program's text into another. */
  load(text: string): void;
}

function storedDraft(): string | undefined {
  try {
    return localStorage.getItem(KEY) ?? undefined;
  } catch {
    return undefined;
  }
}

export class Programs {
  private readonly menu = byId<HTMLSelectElement>("programs");
  private draft = storedDraft() ?? tour[0].text;
  private isDraft = true;
  /** Rises with each change, so that a slow decoding or encoding cannot undo a later one. */
  private turn = 0;

  constructor(private readonly editor: Editor) {
    const examples = tour.map(({ name, title }, at) => new Option(`${at + 1}. ${title}`, `example=${name}`));
    this.menu.append(
      new Option("My draft", DRAFT),
      ...examples,
      Object.assign(new Option("From a link", LINKED), { hidden: true, disabled: true }),
    );
    this.menu.addEventListener("change", () => this.visit(this.menu.value));
    addEventListener("hashchange", () => void this.open());
  }

  async open(): Promise<void> {
    const turn = ++this.turn;
    const fragment = location.hash.slice(1);
    const example = tour.find(({ name }) => fragment === `example=${name}`);
    const text =
      example?.text ?? (fragment.startsWith("code=") ? await decode(fragment.slice("code=".length)) : undefined);
    if (turn !== this.turn) return;
    this.isDraft = text === undefined;
    this.draft = storedDraft() ?? this.draft;
    this.editor.load(text ?? this.draft);
    this.menu.value = example ? fragment : this.isDraft ? DRAFT : LINKED;
    if (this.isDraft && fragment) notify("This link is damaged or cut short, so your own draft is shown.");
    else if (this.isDraft || example) notify();
    else this.offerToKeep("This program came in a link, and has not been run. Your own draft is kept.");
  }

  edited(): void {
    if (this.isDraft) {
      this.store();
      return;
    }
    if (byId("notice").childNodes.length === 0)
      this.offerToKeep("These edits are in the address. Your own draft is kept.");
    const turn = ++this.turn;
    void this.link().then((link) => turn === this.turn && history.replaceState(null, "", link));
  }

  async link(): Promise<string> {
    return new URL(`#code=${await encode(this.editor.text())}`, location.href).href;
  }

  private visit(fragment: string): void {
    history.pushState(null, "", fragment ? `#${fragment}` : location.pathname);
    void this.open();
  }

  private offerToKeep(message: string): void {
    const keep = (): void => {
      this.store();
      this.visit(DRAFT);
    };
    notify(
      message,
      button("Make this my draft", keep),
      button("Back to my draft", () => this.visit(DRAFT)),
    );
  }

  private store(): void {
    this.draft = this.editor.text();
    try {
      localStorage.setItem(KEY, this.draft);
    } catch {
      notify("This browser will not store your draft. Share gives a link that holds it.");
    }
  }
}

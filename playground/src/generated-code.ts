/** The code beside the source, in which the lines that the chosen line became are marked. */
import { javascript } from "@codemirror/lang-javascript";
import { syntaxHighlighting } from "@codemirror/language";
import { Compartment, EditorState } from "@codemirror/state";
import { Decoration, EditorView, lineNumbers } from "@codemirror/view";
import { classHighlighter } from "@lezer/highlight";
import { ask } from "./connection.ts";
import { byId } from "./elements.ts";
import type { Generated, Language } from "./messages.ts";

const LANGUAGES: readonly Language[] = ["js", "ts", "declarations"];
const CHOSEN = Decoration.line({ class: "cm-chosen" });
const TYPING_PAUSE = 300;

export class GeneratedCode {
  private readonly panel = byId("code");
  private readonly marks = new Compartment();
  private readonly view = new EditorView({
    parent: this.panel,
    extensions: [
      EditorState.readOnly.of(true),
      EditorView.contentAttributes.of({ "aria-label": "Generated code", inputmode: "none" }),
      lineNumbers(),
      javascript({ typescript: true }),
      syntaxHighlighting(classHighlighter),
      this.marks.of([]),
    ],
  });
  private language: Language = "js";
  private origins: Generated["origins"] = [];
  private text = "";
  private line = 0;
  private timer?: ReturnType<typeof setTimeout>;

  constructor() {
    for (const [at, language] of LANGUAGES.entries()) {
      byId(language).onclick = () => this.select(language);
      byId(language).onkeydown = ({ key }) => {
        const step = { ArrowRight: 1, ArrowLeft: LANGUAGES.length - 1 }[key];
        const next = step && byId(LANGUAGES[(at + step) % LANGUAGES.length]);
        if (!next) return;
        next.focus();
        next.click();
      };
    }
    this.select("js");
  }

  follow(text: string, delay = TYPING_PAUSE): void {
    this.text = text;
    clearTimeout(this.timer);
    this.timer = setTimeout(() => void this.refresh(), delay);
  }

  choose(line: number): void {
    this.line = line;
    const { doc } = this.view.state;
    const starts = this.origins.flatMap((lines, at) =>
      lines.includes(line) && at < doc.lines ? [doc.line(at + 1).from] : [],
    );
    const marks = EditorView.decorations.of(Decoration.set(starts.map((start) => CHOSEN.range(start))));
    this.view.dispatch({ effects: this.marks.reconfigure(marks) });
    // The editor's own scrolling would move the page too, which on a phone would hide the source.
    const { scrollDOM } = this.view;
    const top = starts.length > 0 ? this.view.lineBlockAt(starts[0]).top : scrollDOM.scrollTop;
    if (top < scrollDOM.scrollTop || top > scrollDOM.scrollTop + scrollDOM.clientHeight - 60)
      scrollDOM.scrollTop = top - scrollDOM.clientHeight / 3;
  }

  private select(language: Language): void {
    this.language = language;
    for (const other of LANGUAGES)
      Object.assign(byId(other), { ariaSelected: `${other === language}`, tabIndex: other === language ? 0 : -1 });
    this.panel.setAttribute("aria-labelledby", language);
    this.follow(this.text, 0);
  }

  /** While the source has errors, the last code stays, faded. */
  private async refresh(): Promise<void> {
    const { text, language } = this;
    const generated = await ask("ori/generate", { text, language }).catch(() => null);
    if (text !== this.text || language !== this.language) return;
    this.panel.classList.toggle("outdated", !generated);
    this.origins = generated?.origins ?? [];
    const { scrollTop } = this.view.scrollDOM;
    if (generated) this.view.dispatch({ changes: { from: 0, to: this.view.state.doc.length, insert: generated.code } });
    this.view.scrollDOM.scrollTop = scrollTop;
    this.choose(this.line);
  }
}

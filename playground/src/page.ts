import { indentUnit, syntaxHighlighting } from "@codemirror/language";
import { lintGutter } from "@codemirror/lint";
import { formatDocument } from "@codemirror/lsp-client";
import { EditorState, Prec } from "@codemirror/state";
import { EditorView, keymap } from "@codemirror/view";
import { classHighlighter } from "@lezer/highlight";
import { basicSetup } from "codemirror";
import { client, worker } from "./connection.ts";
import { byId, notify } from "./elements.ts";
import { GeneratedCode } from "./generated-code.ts";
import { ori } from "./highlighting.ts";
import { FILE_URI, type Place } from "./messages.ts";
import { Output } from "./output.ts";
import { Programs } from "./programs.ts";
import { Runs } from "./runs.ts";

const view = new EditorView({ parent: byId("source") });
const text = (): string => view.state.doc.toString();

function goTo({ line, column }: Place): void {
  const { from, to } = view.state.doc.line(Math.min(line, view.state.doc.lines));
  view.dispatch({ selection: { anchor: Math.min(from + column - 1, to) }, scrollIntoView: true });
  view.focus();
}

const generated = new GeneratedCode();
const output = new Output(goTo);
const runs = new Runs(output);

function run(testing: boolean): true {
  void runs.start(text(), testing);
  return true;
}

// Tab is left to the browser, so that the editor is no trap for the keyboard.
const extensions = [
  Prec.highest(keymap.of([{ key: "Mod-Enter", run: () => run(false), shift: () => run(true) }])),
  basicSetup,
  ori,
  indentUnit.of("    "),
  syntaxHighlighting(classHighlighter),
  lintGutter(),
  EditorView.lineWrapping,
  client.plugin(FILE_URI, "ori"),
  EditorView.contentAttributes.of({ "aria-label": "Ori source" }),
  EditorView.updateListener.of(({ docChanged, selectionSet, state }) => {
    if (docChanged) {
      programs.edited();
      generated.follow(text());
    }
    if (selectionSet) generated.choose(state.doc.lineAt(state.selection.main.head).number);
  }),
];

const programs = new Programs({
  text,
  load(doc) {
    runs.finish("");
    output.clear();
    view.setState(EditorState.create({ doc, extensions }));
    generated.follow(text(), 0);
    generated.choose(1);
  },
});

async function share(): Promise<void> {
  const value = await programs.link();
  const field = Object.assign(document.createElement("input"), { value, readOnly: true, ariaLabel: "Link" });
  const isCopied = await navigator.clipboard?.writeText(value).then(
    () => true,
    () => false,
  );
  notify(isCopied ? "Copied. The link holds the whole program:" : "This link holds the whole program:", field);
  field.focus();
  field.select();
}

byId("run").onclick = () => run(false);
byId("test").onclick = () => run(true);
byId("stop").onclick = () => runs.finish("Stopped");
byId("format").onclick = () => formatDocument(view);
byId("share").onclick = share;
worker.addEventListener("error", () => notify("The compiler could not be loaded. Reload the page to try again."));
void programs.open();

/** What a run prints. It is only ever put in as text. */
import { button, byId } from "./elements.ts";
import { FILE, type Place } from "./messages.ts";

const MOST_LINES = 3000;

export class Output {
  private readonly element = byId("output");
  private pending: HTMLElement[] = [];
  private hasCut = false;

  constructor(private readonly goTo: (place: Place) => void) {}

  clear(): void {
    this.pending = [];
    this.hasCut = false;
    this.element.replaceChildren();
  }

  line(text: string, tone: "" | "bad" | "good" | "faint" = "", place?: Place): void {
    const row = Object.assign(document.createElement("div"), { className: tone, textContent: text || " " });
    if (place) row.append(button(`${FILE}:${place.line}`, () => this.goTo(place)));
    if (this.pending.push(row) === 1) setTimeout(() => this.flush(), 30);
  }

  flush(): void {
    const { element } = this;
    const isAtEnd = element.scrollTop + element.clientHeight >= element.scrollHeight - 30;
    element.append(...this.pending.splice(0));
    if (element.childElementCount > MOST_LINES && !this.hasCut) {
      this.hasCut = true;
      element.prepend(
        Object.assign(document.createElement("div"), { className: "faint", textContent: "… earlier lines left out" }),
      );
    }
    for (let excess = element.childElementCount - MOST_LINES - 1; excess > 0; excess--)
      element.firstChild?.nextSibling?.remove();
    if (isAtEnd) element.scrollTop = element.scrollHeight;
  }
}

export function byId<Found extends HTMLElement = HTMLElement>(id: string): Found {
  return document.getElementById(id) as Found;
}

export function button(label: string, action: () => void): HTMLButtonElement {
  return Object.assign(document.createElement("button"), { type: "button", textContent: label, onclick: action });
}

/** Replaces the line under the header. */
export function notify(...parts: readonly (string | Node)[]): void {
  byId("notice").replaceChildren(...parts);
}

import { draw, solve } from "./queens.ori";

const form = document.querySelector("form");

async function show() {
  const boards = await solve(form.elements.side.valueAsNumber);
  document.querySelector("output").textContent = `Solutions: ${boards.length}`;
  document.querySelector("pre").textContent = boards.length > 0 ? draw(boards[0]) : "";
}

form.addEventListener("submit", (event) => {
  event.preventDefault();
  show();
});
show();

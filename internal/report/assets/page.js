"use strict";
// What the map and the event log share, and the buttons that save and copy. Text from the run reaches the
// page through textContent alone.

const dataOf = (element) => JSON.parse(element.querySelector('script[type="application/json"]').textContent);
const counted = (n) => n.toLocaleString("en");

function timeOf(clock, step) {
  const stamp = new Date(clock.start + step * clock.step).toISOString();
  return stamp.slice(0, clock.step % 60000 ? 19 : 16).replace("T", " ");
}

function saveFigure(figure) {
  const shown = figure.querySelector(".wide > svg, .picture > svg");
  const copy = shown.cloneNode(true);
  if (figure.querySelector(".map")) copy.setAttribute("width", shown.clientWidth);
  const link = document.createElement("a");
  link.download = figure.id + ".svg";
  link.href = URL.createObjectURL(new Blob([new XMLSerializer().serializeToString(copy)], { type: "image/svg+xml" }));
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60000);
}

// Where the browser withholds the clipboard, the command stays selected for copying by hand.
function copyCommand(button) {
  const code = button.previousElementSibling;
  getSelection().selectAllChildren(code);
  navigator.clipboard?.writeText(code.textContent).then(() => (button.textContent = "Copied"), () => {});
}

document.body.classList.add("live");
for (const button of document.querySelectorAll(".save")) button.onclick = () => saveFigure(button.closest("figure"));
for (const button of document.querySelectorAll(".copy")) button.onclick = () => copyCommand(button);

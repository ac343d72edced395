"use strict";
// What the map and the event log share, the tabs, and the buttons that save and copy. Text from the run reaches the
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

// openTab shows the section that the address points into, or else the first.
function openTab() {
  const target = document.getElementById(location.hash.slice(1));
  const open = target?.closest("section") ?? document.querySelector("section");
  for (const section of document.querySelectorAll("section")) section.classList.toggle("closed", section !== open);
  for (const tab of document.querySelectorAll("nav a")) tab.ariaCurrent = tab.hash === "#" + open.id ? "page" : null;
  dispatchEvent(new Event("tabopened"));
  if (target?.closest("figure")) target.scrollIntoView();
}

// A tab opens in place. The page moves only if the reader is already below the top of the section.
function chooseTab(event) {
  event.preventDefault();
  history.pushState(null, "", event.target.hash);
  openTab();
  const top = document.querySelector("main").offsetTop - document.querySelector("nav").offsetHeight;
  if (scrollY > top) scrollTo(0, top);
}

document.body.classList.add("live");
for (const tab of document.querySelectorAll("nav a")) tab.onclick = chooseTab;
addEventListener("hashchange", openTab);
openTab();
for (const button of document.querySelectorAll(".save")) button.onclick = () => saveFigure(button.closest("figure"));
for (const button of document.querySelectorAll(".copy")) button.onclick = () => copyCommand(button);


// The event log: filters, and a page of rows at a time.

function setUpLog(root) {
  const pageLength = 15;
  const data = dataOf(root);
  const events = data.rows.map(([step, scenario, ...places]) => {
    const [policy, kind, element, value, message] = places.map((at) => data.texts[at]);
    return { step, scenario: String(scenario), policy, kind, element, value, message };
  });
  const selects = [...root.querySelectorAll("select")];
  const search = root.querySelector("input");
  const [earlier, later] = root.querySelectorAll(".pager button");
  let first = 0;

  for (const select of selects) {
    const values = [...new Set(events.map((event) => event[select.name]))];
    values.sort((a, b) => a.localeCompare(b, "en", { numeric: true }));
    select.add(new Option("all", ""));
    for (const value of values) select.add(new Option(value, value));
    if (data.partial && select.name === "scenario" && values.includes(String(data.scenario))) select.value = data.scenario;
  }

  function addRow(body, event) {
    const row = body.insertRow();
    const time = timeOf(data.clock, event.step);
    [time, event.scenario, event.policy, event.kind, event.element, event.value, event.message].forEach((text, column) => {
      Object.assign(row.insertCell(), { textContent: text, className: column === 1 || column === 5 ? "" : "text" });
    });
    row.cells[3].classList.toggle("trouble", data.trouble.includes(event.kind));
    if (maps.length && event.policy === data.policy && event.scenario === String(data.scenario)) {
      const link = Object.assign(document.createElement("a"), { href: "#map", textContent: time, title: "Show on the map" });
      link.onclick = () => maps[0].showStep(event.step);
      row.cells[0].replaceChildren(link);
    }
  }

  function list(from) {
    const wanted = search.value.trim().toLowerCase();
    const found = events.filter(
      (event) =>
        selects.every((select) => !select.value || event[select.name] === select.value) &&
        `${event.element} ${event.message}`.toLowerCase().includes(wanted),
    );
    const body = root.querySelector("tbody");
    const end = Math.min(found.length, from + pageLength);
    first = from;
    body.replaceChildren();
    for (const event of found.slice(first, end)) addRow(body, event);
    root.querySelector("output").textContent = found.length ? `${counted(first + 1)} to ${counted(end)} of ${counted(found.length)}` : "No event matches";
    earlier.disabled = first === 0;
    later.disabled = end === found.length;
  }

  for (const filter of [...selects, search]) filter.oninput = filter.onchange = () => list(0);
  earlier.onclick = () => list(first - pageLength);
  later.onclick = () => list(first + pageLength);
  list(0);
}

document.querySelectorAll(".log").forEach(setUpLog);

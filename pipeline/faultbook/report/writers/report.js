"use strict";
// Without this script the page shows every section and every row. With it, one view at a time:
// the short report, or a section of the annex.
document.documentElement.classList.add("scripted");

const all = (selector, within = document) => [...within.querySelectorAll(selector)];
const byId = (id) => document.getElementById(id);

function navigate() {
  const target = byId(location.hash.slice(1));
  const section = target?.closest("section") ?? document.querySelector("section");
  const view = section.closest(".view");
  for (const other of all(".view")) other.classList.toggle("current", other === view);
  for (const link of all("nav > ul > li > a")) {
    link.ariaCurrent = link.hash === `#${section.id}` ? "page" : null;
  }
  document.querySelector("nav > button").ariaExpanded = "false";
  if (!target) return;
  if (target.matches("tr")) reveal(target);
  // The keyboard and a screen reader carry on from where the link led.
  target.tabIndex = -1;
  target.focus({ preventScroll: true });
  if (target === view || target === view.firstElementChild) scrollTo(0, 0);
  else target.scrollIntoView({ block: target.matches("tr") ? "center" : "start" });
}

// A link can lead to a row that is filtered out or held back.
function reveal(row) {
  const frame = row.closest(".table");
  for (const input of all("input", frame)) input.value = "";
  showRows(frame);
  row.classList.remove("later");
}

// Applies the filter, and holds back the rows of a long table until they are asked for.
function showRows(frame) {
  const wanted = frame.querySelector("input")?.value.trim().toLowerCase() ?? "";
  const more = frame.querySelector(".more");
  const most = more ? Number(more.dataset.first) : Infinity;
  let found = 0;
  for (const row of all("tbody tr", frame)) {
    row.hidden = !row.textContent.toLowerCase().includes(wanted);
    if (!row.hidden) found += 1;
    row.classList.toggle("later", found > most);
  }
  if (more) more.hidden = found <= most;
  const nothing = frame.querySelector(".nothing");
  if (nothing) nothing.hidden = found > 0;
}

// Numbers sort by their value and not by their text. Empty cells come last either way.
function sortBy(head) {
  const table = head.closest("table");
  const sign = head.ariaSort === "ascending" ? -1 : 1;
  for (const other of all("th", table)) other.ariaSort = null;
  head.ariaSort = sign > 0 ? "ascending" : "descending";
  const collator = new Intl.Collator(document.documentElement.lang, { numeric: true });
  const keyed = all("tbody tr", table).map((row) => {
    const cell = row.cells[head.cellIndex];
    const order = cell.dataset.order?.replace("inf", "Infinity");
    const text = cell.firstChild?.textContent ?? "–";
    return { row, text, number: order === undefined ? null : Number(order), empty: text === "–" };
  });
  const compare = (a, b) =>
    a.number === null || b.number === null
      ? collator.compare(a.text, b.text)
      : (a.number > b.number) - (a.number < b.number);
  keyed.sort((a, b) => a.empty - b.empty || sign * compare(a, b));
  table.tBodies[0].replaceChildren(...keyed.map(({ row }) => row));
  showRows(table.closest(".table"));
}

// Read on first use. The pool holds HTML that was escaped when the report was written.
let packed;

function showTrace(button) {
  packed ??= JSON.parse(byId("traces").textContent);
  const [key, figure] = button.dataset.trace.split("/");
  const [subject, counts, inputs, parameters, places] = packed.traces[key];
  const html = (place) => packed.pool[place];
  const fill = (id, head, rows) => {
    const body = rows.map((row) => `<tr>${row.map(html).join("")}</tr>`).join("");
    byId(id).querySelector("table").innerHTML = `<thead><tr>${head}</tr></thead>${body}`;
    byId(id).hidden = rows.length === 0;
  };
  for (const other of all("[data-recipe]")) other.hidden = other.dataset.recipe !== figure;
  const recipe = document.querySelector("[data-recipe]:not([hidden])");
  const used = recipe.dataset.inputs.split(" ");
  byId("trace-subject").textContent = subject;
  byId("trace-title").innerHTML = recipe.querySelector(".name").innerHTML;
  const value = byId("trace-value");
  value.className = button.parentElement.className;
  const parts = [...button.childNodes, ...all("small, em, i", button.parentElement)];
  value.replaceChildren(...parts.map((part) => part.cloneNode(true)));
  byId("trace-counts").innerHTML = counts.map((count) => `<li>${html(count)}</li>`).join("");
  fill("trace-inputs", packed.heads[0], parameters.filter((_, i) => used.includes(html(inputs[i]))));
  fill("trace-rows", packed.heads[1], places);
  byId("trace").showModal();
  byId("trace").scrollTop = 0;
}

addEventListener("DOMContentLoaded", navigate);
addEventListener("hashchange", navigate);
addEventListener("input", ({ target }) => showRows(target.closest(".table")));
addEventListener("click", (event) => {
  const { target } = event;
  if (target.matches(".skip")) {
    event.preventDefault(); // a new address would change the view
    byId("main").focus();
    return;
  }
  const button = target.closest("button");
  if (target.closest("a")?.hash === location.hash) navigate();
  if (!button) return;
  if (button.dataset.trace) showTrace(button);
  else if (button.matches("th > button")) sortBy(button.parentElement);
  else if (button.matches("nav > button")) button.ariaExpanded = button.ariaExpanded !== "true";
  else if (button.matches(".more")) {
    button.dataset.first = Infinity;
    showRows(button.closest(".table"));
  }
});

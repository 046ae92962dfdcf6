// Sends forms without leaving the page, so that a refusal keeps what was typed and a success keeps
// the scroll position. Every form also works without this script.
"use strict";

const frame = () => document.getElementById("frame");
const all = (selector, within = document) => [...within.querySelectorAll(selector)];
const parse = (html) => new DOMParser().parseFromString(html, "text/html");
const edited = (field) => field.type === "text" && field.value !== field.defaultValue;
const here = () => location.href.split("#")[0];
let place;
let shown = "";
let timer;

function show(page, address, sent) {
  const samePlace = new URL(address).pathname === location.pathname;
  const focused = document.activeElement.id;
  const scrolled = all(".scroll[id]").map((box) => [box.id, box.scrollLeft, box.scrollTop]);
  const opened = all("details[id][open]").map((box) => box.id);
  const typed = all("input[id]").filter((field) => field.form !== sent && edited(field));
  const fresh = page.getElementById("frame");
  shown = fresh.innerHTML;
  frame().replaceWith(fresh);
  document.title = page.title;
  if (address !== here()) history.pushState(null, "", address);
  if (samePlace) {
    const twin = (id) => document.getElementById(id);
    for (const id of opened) twin(id)?.setAttribute("open", "");
    for (const [id, left, top] of scrolled) twin(id)?.scrollTo(left, top);
    for (const field of typed) if (twin(field.id)) twin(field.id).value = field.value;
    twin(focused)?.focus({ preventScroll: true });
  } else {
    scrollTo(0, 0);
    document.getElementById("main").focus({ preventScroll: true });
  }
  settle();
}

function settle() {
  const status = document.getElementById("status");
  const news = document.getElementById("news");
  if (news) status.replaceChildren(...news.children);
  place = here();
  clearTimeout(timer);
  if (document.querySelector("[data-waiting]")) timer = setTimeout(poll, 700);
}

async function poll() {
  try {
    const page = parse(await (await fetch(location.href)).text());
    if (page.getElementById("frame").innerHTML === shown) settle();
    else show(page, here());
  } catch {
    refuse(document.getElementById("main"), warning("offline"));
  }
}

const warning = (name) => document.getElementById(name).content.firstElementChild.cloneNode(true);

function refuse(form, problems) {
  form.prepend(problems);
  for (const item of all("[data-field]", problems)) {
    const name = item.dataset.field;
    const field = form.elements[name] ?? form.elements[`${name}.value`];
    if (!field?.labels) continue;
    field.setAttribute("aria-invalid", "true");
    field.closest("details")?.setAttribute("open", "");
    const label = field.getAttribute("aria-label") || field.labels[0].textContent;
    item.prepend(Object.assign(document.createElement("b"), { textContent: `${label.trim()}: ` }));
  }
  problems.focus();
}

async function send(form, button) {
  if (document.body.hasAttribute("aria-busy")) return;
  for (const old of all(".refusal")) old.remove();
  for (const field of all("[aria-invalid]")) field.removeAttribute("aria-invalid");
  document.getElementById("status").replaceChildren();
  const data = new FormData(form, button);
  const bytes = [...data.values()].reduce((sum, value) => sum + (value.size ?? 0), 0);
  if (bytes > Number(document.body.dataset.uploadBytes)) return refuse(form, warning("too-large"));
  document.body.setAttribute("aria-busy", "true");
  try {
    const body = form.enctype === "multipart/form-data" ? data : new URLSearchParams(data);
    const answer = await fetch(form.getAttribute("action"), { method: "POST", body });
    const page = parse(await answer.text());
    const refusal = page.querySelector(".refusal");
    // A form that was taken may lead to a screen that lists problems of its own.
    if (answer.ok || (answer.redirected && !refusal)) show(page, answer.url, form);
    else refuse(form, refusal ?? warning("offline"));
  } catch {
    refuse(form, warning("offline"));
  } finally {
    document.body.removeAttribute("aria-busy");
  }
}

document.addEventListener("submit", (event) => {
  if (event.target.getAttribute("method") !== "post") return;
  event.preventDefault();
  send(event.target, event.submitter);
});

// A list applies its choice at once. Arrow keys only pass through choices, so they wait for Enter.
let stepping = false;
let undecided = null;
document.addEventListener("pointerdown", () => (stepping = false));
document.addEventListener("keydown", (event) => {
  stepping = event.key !== "Enter";
  if (!stepping && undecided === event.target) decide();
});
document.addEventListener("focusout", (event) => undecided === event.target && decide());
document.addEventListener("change", (event) => {
  if (!event.target.matches("[data-at-once]")) return;
  undecided = event.target;
  if (!stepping || !event.target.matches("select")) decide();
});

function decide() {
  const form = undecided.form;
  undecided = null;
  form.requestSubmit();
}

// A file that misses its box must not be opened in place of the page.
for (const name of ["dragover", "drop"]) {
  document.addEventListener(name, (event) => {
    if (!event.target.matches?.("input[type=file]")) event.preventDefault();
  });
}

addEventListener("beforeunload", (event) => {
  if (all("form[data-long] input").some(edited)) event.preventDefault();
});
addEventListener("popstate", () => here() === place || location.reload());

document.documentElement.classList.add("scripted");
const address = new URL(location.href);
if (address.searchParams.has("token")) {
  address.searchParams.delete("token");
  history.replaceState(null, "", address);
}
settle();

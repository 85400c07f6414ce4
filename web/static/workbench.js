// Every page works without this. It only saves the reader some clicks.
"use strict";

const byId = (id) => document.getElementById(id);
const all = (selector, within = document) => [...within.querySelectorAll(selector)];
const SETTLE_MILLISECONDS = 500;

document.documentElement.classList.add("scripted");

async function fetchPage(address, options) {
  const response = await fetch(address, options);
  // Its head may hold a style, which this page's policy would refuse.
  const body = (await response.text()).replace(/<head>.*?<\/head>/s, "");
  return { response, page: new DOMParser().parseFromString(body, "text/html") };
}

function takeLiveParts(page) {
  for (const part of all("[data-live]")) {
    const fresh = page.getElementById(part.id);
    if (fresh && fresh.innerHTML !== part.innerHTML) part.replaceChildren(...fresh.childNodes);
  }
}

// A form that follows its answers asks the server for the same page again, and takes in what changed.

let latestRequest = 0;

function takeForm(form, fresh) {
  if (fresh.dataset.shape === form.dataset.shape) {
    for (const row of all("[data-toggles]", form)) {
      const inUse = row.contains(document.activeElement) && document.activeElement.value;
      const freshRow = fresh.ownerDocument.getElementById(row.id);
      if (!inUse) row.hidden = freshRow.hidden;
    }
    for (const control of all("input[id], select[id]", form)) {
      control.ariaInvalid = fresh.ownerDocument.getElementById(control.id)?.ariaInvalid ?? null;
    }
    return;
  }
  const focused = document.activeElement;
  for (const part of all("[id]", form)) {
    const twin = fresh.ownerDocument.getElementById(part.id);
    if (twin && part.matches("details")) twin.open ||= part.open;
    // The field in use is kept as it is, with what has been typed in it since.
    if (twin && part === focused && part.matches("input")) twin.value = part.value;
  }
  const caret = focused.selectionStart;
  form.replaceChildren(...fresh.childNodes);
  form.dataset.shape = fresh.dataset.shape;
  const again = focused.id && byId(focused.id);
  if (again && again !== focused) {
    again.focus({ preventScroll: true });
    if (typeof caret === "number") again.setSelectionRange(caret, caret);
  }
}

// A browser may refill a form, or a quick reader begin on it, before this script runs.
function isAltered(control) {
  if (control.options) return control.selectedIndex !== Math.max(0, [...control.options].findIndex((each) => each.defaultSelected));
  return control.type === "checkbox" ? control.checked !== control.defaultChecked : control.value !== (control.defaultValue ?? control.value);
}

async function follow(form) {
  const request = ++latestRequest;
  const data = new URLSearchParams(new FormData(form));
  const posts = form.getAttribute("method") === "post";
  const stated = [...data].filter(([name, value]) => value || name.startsWith("column-"));
  const address = form.getAttribute("action") + (posts ? "" : "?" + new URLSearchParams(stated));
  const announcement = byId("announcement");
  byId("result")?.setAttribute("aria-busy", "true");
  try {
    const { response, page } = await fetchPage(address, posts ? { method: "POST", body: data } : {});
    if (request !== latestRequest) return;
    const fresh = page.getElementById(form.getAttribute("id"));
    if (!fresh && !posts) return location.assign(response.url);
    if (!posts) {
      takeForm(form, fresh);
      history.replaceState(null, "", address);
    }
    takeLiveParts(page);
    announcement.className = "unseen";
    announcement.textContent = document.querySelector("[data-announces]")?.textContent ?? "";
    byId("result")?.removeAttribute("aria-busy");
  } catch {
    announcement.className = "offline";
    announcement.textContent = announcement.dataset.offline;
  }
}

for (const form of all("form[data-follows]")) {
  let timer;
  const soon = (delay) => {
    clearTimeout(timer);
    latestRequest++;
    timer = setTimeout(follow, delay, form);
  };
  form.addEventListener("change", ({ target }) => target.type === "date" || target.type === "textarea" || soon(0));
  form.addEventListener("focusout", ({ target }) => target.type === "text" && byId("result")?.ariaBusy && soon(0));
  form.addEventListener("input", ({ target }) => {
    // Until the server has answered, the result is no longer that of the form.
    latestRequest++;
    byId("result")?.setAttribute("aria-busy", "true");
    if (target.type === "textarea" || (target.type === "date" && target.value >= "1000")) soon(SETTLE_MILLISECONDS);
  });
  // A page that is being left must not have its address rewritten.
  form.addEventListener("submit", () => (clearTimeout(timer), latestRequest++));
  addEventListener("pageshow", () => {
    if (document.querySelector("[data-pending]") || [...form.elements].some(isAltered)) soon(0);
  });
}

for (const form of all("form[data-unsaved]")) {
  let unsaved = form.dataset.unsaved === "yes";
  form.addEventListener("input", () => {
    unsaved = true;
    byId("saved")?.replaceChildren();
  });
  form.addEventListener("submit", () => (unsaved = false));
  addEventListener("beforeunload", (event) => unsaved && event.preventDefault());
}

for (const form of all("form[data-submits]")) {
  form.addEventListener("change", ({ target }) => {
    if (target.type !== "checkbox") return;
    sessionStorage.setItem("focus", target.id);
    form.requestSubmit();
  });
}
byId(sessionStorage.getItem("focus"))?.focus({ preventScroll: true });
sessionStorage.removeItem("focus");

// The switch of language keeps the place in the page, and what was chosen but not yet sent.

byId("switch").addEventListener("click", ({ currentTarget: control }) => {
  const fields = control.form ? [] : all("main :is(select, textarea, input:not([type=file], [type=hidden]))[id]");
  const values = fields.map((field) => [field.id, field.value]);
  const open = all("details[id][open]").map((each) => each.id);
  sessionStorage.setItem("switched", JSON.stringify({ values, open, hash: location.hash }));
});
{
  const { values = [], open = [], hash = "" } = JSON.parse(sessionStorage.getItem("switched") ?? "{}");
  sessionStorage.removeItem("switched");
  for (const [id, value] of values) if (byId(id)) byId(id).value = value;
  for (const id of open) if (byId(id)) byId(id).open = true;
  if (hash) location.replace(hash);
}

document.addEventListener("click", async (event) => {
  const link = event.target.closest("#share");
  if (!link || !navigator.clipboard) return;
  event.preventDefault();
  try {
    await navigator.clipboard.writeText(link.href);
    link.textContent = byId("announcement").textContent = link.dataset.copied;
  } catch {
    location.assign(link.href);
  }
});

for (const form of all("form[data-limit]")) {
  form.addEventListener("change", () => {
    const inputs = all("input[type=file]", form);
    const size = inputs.flatMap((input) => [...input.files]).reduce((sum, file) => sum + file.size, 0);
    inputs[0].setCustomValidity(size > Number(form.dataset.limit) ? form.dataset.tooLarge : "");
  });
}

// A fact that was given must be on the paper.
addEventListener("beforeprint", () => {
  for (const each of all(".deciding details")) each.open ||= all("input, select", each).some((control) => control.value);
});

if (matchMedia("(max-width: 60rem)").matches) for (const each of all(".contents")) each.open = false;

// Next and previous change

const stepper = document.querySelector(".stepper");
const changes = all(".text > .line:has(.changed)");
if (stepper && changes.length) {
  let current = -1;
  const worded = (text) => text.replace("#1", current + 1).replace("#2", changes.length);
  const inView = (line) => {
    const { top, bottom } = line.getBoundingClientRect();
    return bottom > 0 && top < innerHeight;
  };
  const step = (way) => {
    changes[current]?.classList.remove("current");
    if (!changes[current] || !inView(changes[current])) {
      const below = changes.findIndex((line) => line.getBoundingClientRect().top >= 0);
      current = (below < 0 ? changes.length : below) - (way > 0 ? 1 : 0);
    }
    current = (current + way + changes.length) % changes.length;
    changes[current].classList.add("current");
    changes[current].scrollIntoView({ block: changes[current].offsetHeight < innerHeight / 2 ? "center" : "start" });
    byId("position").textContent = worded(stepper.dataset.position);
  };
  stepper.hidden = false;
  byId("position").textContent = changes.length === 1 ? stepper.dataset.single : worded(stepper.dataset.total);
  byId("next").addEventListener("click", () => step(1));
  byId("previous").addEventListener("click", () => step(-1));
  document.addEventListener("keydown", ({ key, target, ctrlKey, metaKey, altKey }) => {
    const way = { j: 1, k: -1 }[key];
    if (way && !(ctrlKey || metaKey || altKey || target.matches("select, textarea"))) step(way);
  });
}

// A page that waits on a job takes in its progress, then its result.

let pause = 250;

async function watch() {
  try {
    const { page } = await fetchPage(location.href, { redirect: "manual" });
    if (!page.querySelector("[data-live]")) return location.reload();
    takeLiveParts(page);
    if (page.querySelector("[data-waiting]")) setTimeout(watch, (pause = Math.min(pause * 1.3, 2000)));
  } catch {
    location.reload();
  }
}
if (document.querySelector("[data-waiting]")) watch();

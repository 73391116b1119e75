// Light or dark: the system's choice, until the user makes one.

import { find } from "./dom.js";

const KEY = "skycache-theme";
const page = document.documentElement.dataset;

page.theme = localStorage.getItem(KEY) ?? "";

find("#theme").addEventListener("click", () => {
  const system = matchMedia("(prefers-color-scheme: dark)").matches ? "dark" : "light";
  page.theme = (page.theme || system) === "dark" ? "light" : "dark";
  localStorage.setItem(KEY, page.theme === system ? "" : page.theme);
});

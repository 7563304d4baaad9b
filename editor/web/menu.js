// The list of moves that opens beside what was clicked.

import { $, button, el, fill, formula, joined, problem, ruleName, sequent } from "./typeset.js";

const menu = $("#menu");
let anchor = null;

export function close() {
  if (menu.hidden) return;
  menu.hidden = true;
  anchor.removeAttribute("aria-expanded");
  anchor.focus({ preventScroll: true });
}

/** Below the anchor, where the tree is already done, if there is room. */
function position() {
  const [own, around] = [menu.getBoundingClientRect(), anchor.getBoundingClientRect()];
  const clamp = (value, most) => `${Math.max(8, Math.min(value, most - 8))}px`;
  const isBelow = around.bottom + own.height + 16 < innerHeight;
  menu.style.left = clamp(around.left + (around.width - own.width) / 2, innerWidth - own.width);
  menu.style.top = clamp(isBelow ? around.bottom + 6 : around.top - own.height - 6, innerHeight - own.height);
}

export function open(beside, ...items) {
  close();
  anchor = beside;
  anchor.setAttribute("aria-expanded", "true");
  fill(menu, items).hidden = false;
  menu.querySelectorAll(".choice kbd").forEach((own, at) => (own.textContent = at < 9 ? at + 1 : ""));
  position();
  ($("input, button", menu) ?? anchor).focus({ preventScroll: true });
}

export function choice(title, name, detail, action) {
  const chosen = () => {
    close();
    action();
  };
  return button("choice", chosen, el("kbd"), el(".title", title), el(".name", ruleName(name)), detail && el(".detail", detail));
}

/** A move, with the goals that it would leave of `goal`. */
export function move(offer, goal, action) {
  const premises = offer.premises.map((own) => sequent(own, goal, 0));
  const detail = premises.length ? joined(premises, () => el("br")) : el(".closes", "closes the goal");
  const [, words, subject] = offer.title.match(/^(.*?(?: on |assumed: ))(.*)$/s) ?? [, offer.title];
  return choice([words, subject && formula(subject)], offer.rule, detail, action);
}

/** A field for a term. `give` throws if the term will not do. */
export function ask({ title, rule }, give) {
  const input = Object.assign(el("input"), { required: true, autocomplete: "off", spellcheck: false });
  const told = el("div.problem");
  const form = el("form", el("label.wide", title, " ", input), el("button.primary", rule === "term" ? "Give" : rule), told);
  form.onsubmit = (event) => {
    event.preventDefault();
    give(input.value, (error) => {
      fill(told, problem(error));
      position();
    });
  };
  return form;
}

menu.addEventListener("keydown", (event) => {
  const stops = [...menu.querySelectorAll("input, .choice")];
  const at = stops.indexOf(event.target);
  const shift = { ArrowDown: 1, ArrowUp: -1 }[event.key];
  if (shift) stops.at((at + shift) % stops.length).focus();
  else if (/^[1-9]$/.test(event.key) && !event.target.matches("input")) menu.querySelectorAll(".choice")[event.key - 1]?.click();
  else return;
  event.preventDefault();
  event.stopPropagation();
});

addEventListener("pointerdown", (event) => menu.contains(event.target) || close());
menu.addEventListener("focusout", ({ relatedTarget }) => relatedTarget && !menu.contains(relatedTarget) && close());

export const isOpen = () => !menu.hidden;

// The keyboard. Everything that can be clicked is a button, so this only adds shorter ways there.

import * as menu from "./menu.js";
import { $ } from "./typeset.js";

const all = (selector) => [...$("#tree").querySelectorAll(selector)];

function cycle(stops, from, shift) {
  const at = stops.indexOf(from);
  stops.at(at < 0 ? 0 : (at + shift) % stops.length)?.focus();
}

const stepAt = (at) => all("[data-part=step]").find((own) => own.dataset.at === at);

/** The step that the focus is on, or else the one that made its goal. */
function stepAtHand(focused) {
  const at = focused?.dataset.at ?? "";
  return stepAt(at) ?? stepAt(at.split(".").slice(0, -1).join("."));
}

function climb(focused, isUp) {
  const at = focused?.dataset.at ?? "";
  const wanted = isUp ? [at, "0"].filter(Boolean).join(".") : at.split(".").slice(0, -1).join(".");
  all("[data-part=step], [data-part=goal]").find((own) => own.dataset.at === wanted)?.focus();
}

export function listen(actions) {
  const click = (selector) => () => $(selector).click();
  addEventListener("keydown", (event) => {
    const isTyping = event.target.matches("input");
    const selected = $(".open.selected [data-part=goal]");
    const focused = $("#tree").contains(event.target) ? event.target : selected;
    const sideways = (shift) => () => cycle(all(".target"), focused, shift);
    const goal = (shift) => () => cycle(all("[data-part=goal]"), selected, shift);
    const onStep = (action) => () => stepAtHand(focused) && action(stepAtHand(focused).dataset.at);
    const anywhere = { q: click("#show-query"), p: click("#show-proofs"), n: click("#new-lemma"), "?": click("#help") };
    const inProofs = {
      ArrowLeft: sideways(-1),
      ArrowRight: sideways(1),
      ArrowUp: () => climb(focused, true),
      ArrowDown: () => climb(focused, false),
      "[": goal(-1),
      "]": goal(1),
      t: () => $("#tactic input").focus(),
      u: onStep(actions.undo),
      f: onStep(actions.flip),
      "+": click("#larger"),
      "-": click("#smaller"),
      0: click("#fit"),
    };
    let action = null;
    if ($("dialog[open]")) return;
    if (event.key === "Escape") action = menu.isOpen() ? menu.close : actions.escape;
    else if (menu.isOpen()) return;
    else if ((event.ctrlKey || event.metaKey) && !event.altKey) {
      const history = !isTyping && click(event.shiftKey ? "#forward" : "#back");
      action = { s: click("#save"), z: history }[event.key.toLowerCase()];
    } else if (!isTyping && !(event.altKey && event.key.startsWith("Arrow"))) {
      action = anywhere[event.key] ?? (!$("#proofs").hidden && inProofs[event.key]);
    }
    if (!action) return;
    event.preventDefault();
    action();
  });
}

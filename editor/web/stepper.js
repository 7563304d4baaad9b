// The dialog that goes through a tactic of Hitac, one reduction at a time.

import { $, el, fill, formula, sequent } from "./typeset.js";

const MEANINGS = {
  Start: "The goal is about to enter the tactic.",
  Atomic: "An atomic tactic has run on its goal.",
  Id: "The goal has passed through unchanged.",
  Assert: "The goal matches the assertion.",
  Def: "A name has been replaced by its definition.",
  Enter: "The goal has entered a box.",
  Exit: "The goals have left a box.",
  Split: "The goals have been shared among the parts of a tensor.",
  Join: "The results of those parts have been put together.",
  Alt: "The goals have been given to both alternatives.",
  SelectLeft: "The first alternative has been kept.",
  SelectRight: "The second alternative has been kept.",
  Solved: "These goals were solved by unification.",
  Backtracked: "The search has gone back to its latest choice.",
  Value: "The tactic has finished. The goals below are left.",
};

export function step({ events, end, failure, tactic }, apply) {
  const dialog = $("#stepper");
  const { previous, next, position, apply: accept } = $("form", dialog).elements;
  const ending = { failure: ` No alternative is left: ${failure}.`, cut: " The later events are not shown.", value: "" }[end];
  const show = (wanted) => {
    const at = Math.max(0, Math.min(wanted, events.length - 1));
    const { event, note, state, goals } = events[at];
    const told = event === "Value" && goals.length === 0 ? "The tactic has proved the goal." : (note ?? MEANINGS[event]);
    position.value = at;
    fill($(".event", dialog), el("b", `${at + 1} of ${events.length}: ${event}`), " ", told, at === events.length - 1 && ending);
    fill($(".state", dialog), state.split(/(γ\d+)/).map((part, rank) => (rank % 2 ? el("mark", formula(part)) : part)));
    fill($(".goals", dialog), goals.map((goal) => el("div", el("mark", formula(goal.name)), " ", sequent(goal.sequent))));
  };
  fill($("h2", dialog), el("code", tactic));
  position.max = events.length - 1;
  position.oninput = () => show(position.valueAsNumber);
  previous.onclick = () => show(position.valueAsNumber - 1);
  next.onclick = () => show(position.valueAsNumber + 1);
  dialog.onkeydown = (event) => event.target !== position && { ArrowLeft: previous, ArrowRight: next }[event.key]?.click();
  accept.disabled = end === "failure";
  accept.onclick = () => {
    dialog.close();
    apply(tactic);
  };
  show(0);
  dialog.showModal();
}

// Requests to the server, one at a time and in order.

/** An error with the notes that the server gave. */
export class Refusal extends Error {
  constructor({ message, notes }) {
    super(message);
    this.notes = notes;
  }
}

let last = Promise.resolve();
let pending = 0;

async function post(body) {
  const headers = { "Content-Type": "application/json" };
  const response = await fetch("/api", { method: "POST", headers, body: JSON.stringify(body) }).catch(() => {
    const notes = [["help", "Your work is kept. Start the server again, and open the address that it prints."]];
    throw new Refusal({ message: "The server does not answer", notes });
  });
  const answer = await response.json();
  if (!response.ok) throw new Refusal(answer.error);
  return answer;
}

export function call(body) {
  const answer = last.then(() => post(body));
  last = answer.catch(() => {});
  return answer;
}

/** Marks the page as busy until `work` is done. */
export async function busy(work) {
  pending += 1;
  document.body.setAttribute("aria-busy", "true");
  try {
    return await work();
  } finally {
    pending -= 1;
    document.body.setAttribute("aria-busy", String(pending > 0));
  }
}

export const isBusy = () => pending > 0;

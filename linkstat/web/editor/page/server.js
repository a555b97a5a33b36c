// Questions to the server. A failure is an answer with an `error`.

import { emit, state } from "./store.js";

function lost() {
  emit("connection", false);
  return { error: "The server has stopped, so nothing can be worked out." };
}

export async function ask(question, body = {}) {
  try {
    const response = await fetch(question, { method: "POST", body: JSON.stringify(body) });
    if (response.status === 403) return lost();
    emit("connection", true);
    return response.ok ? await response.json() : { error: await response.text() };
  } catch {
    return lost();
  }
}

// Returns a function that asks over a line of its own, which is opened again if it has closed.
function line(question) {
  let socket = null;
  return (body) =>
    new Promise((resolve) => {
      const send = () => socket.send(JSON.stringify(body));
      if (socket?.readyState === WebSocket.OPEN) send();
      else {
        socket = new WebSocket(new URL(question, location.href.replace("http", "ws")));
        socket.onopen = send;
      }
      socket.onclose = ({ code }) =>
        resolve(code === 1009 ? { error: "The mechanism is past the limit of 10 MB." } : lost());
      socket.onmessage = ({ data }) => {
        socket.onclose = null;
        emit("connection", true);
        resolve(JSON.parse(data));
      };
    });
}

// One question at a time, and of those that wait only the newest: so no answer can overtake another.
// While an answer is more than `patience` milliseconds late, the page has the class late-QUESTION.
// While something moves, it pauses for `rest` milliseconds between questions.
export function follower(question, { patience, rest, build, show }) {
  const askOnLine = line(question);
  const late = (on) => document.body.classList.toggle(`late-${question}`, on);
  let running = null;
  let wanted = false;

  async function run() {
    await null; // so that the changes of one event make one question
    while (wanted) {
      wanted = false;
      const asked = build();
      if (!asked) continue;
      const start = performance.now();
      const timer = setTimeout(late, patience, true);
      const answer = await askOnLine(asked);
      clearTimeout(timer);
      late(wanted && performance.now() - start > patience);
      show(answer, asked);
      if (rest && state.moving) await new Promise((resolve) => setTimeout(resolve, rest));
    }
    late(false);
    running = null;
  }

  return {
    update() {
      wanted = true;
      running ??= run();
    },
    settled: () => running,
  };
}

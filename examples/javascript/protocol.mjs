// The crowdpac protocol (docs/protocol.md). Copy this file as it is, and call serve().
import { createInterface } from "node:readline";

const waiting = new Map(); // the id of a request -> what to do with its answer
let requests = 0;
let returned; // the classifier that the last call returned

const send = (message) => process.stdout.write(JSON.stringify(message) + "\n");

function ask(type, fields) {
  const id = ++requests;
  send({ type, id, ...fields });
  return new Promise((resolve) => waiting.set(id, resolve));
}

// A classifier, theirs or ours, is an async function from ids to signs.
const classifier = (h) => (xs) => ask("classify", { h, xs });

export const label = (xs, votes) => ask("label", { xs, votes });
export const compare = (xs, ys, votes) => ask("compare", { xs, ys, votes });
export const sample = (n) => ask("sample", { n });
export const features = (xs) => ask("features", { xs });
export const sampleSize = (epsilon, delta) => ask("sample_size", { epsilon, delta });
export const fit = (xs, ys, epsilon, delta) =>
  ask("fit", { xs, ys, epsilon, delta }).then(classifier);

async function run(functions, call) {
  if (call.function === "classify") return returned(call.xs);
  const [h, h1, h2] = [call.h, call.h1, call.h2].map((handle) => handle && classifier(handle));
  const value = await functions[call.function]({ ...call, h, h1, h2 });
  if (typeof value !== "function") return value;
  returned = value;
  return "latest"; // only one classifier of ours is in use at a time, so any handle will do
}

// Each function takes the fields of its call as one object.
export function serve(functions) {
  send({ type: "hello", protocol: 1, functions: Object.keys(functions) });
  createInterface({ input: process.stdin }).on("line", (line) => {
    const message = JSON.parse(line);
    if (message.type === "answer") {
      waiting.get(message.id)(message.value);
      waiting.delete(message.id);
    } else {
      run(functions, message).then(
        (value) => send({ type: "result", value }),
        (error) => send({ type: "error", message: String(error?.stack ?? error) }),
      );
    }
  });
}

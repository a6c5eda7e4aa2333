// Reliability from a parts list, and the spares form that follows from it.

import { calculate, downloadResult, saveFile, send, withFiles } from "../api.js";
import { state, update } from "../store.js";
import { language, t } from "../text.js";
import { mayLeave } from "./archive.js";
import { openRead, stem } from "./start.js";

const run = ({ files, options }, more = {}) =>
  calculate("predict", withFiles(files, { ...options, ...more }), t("Predicting reliability"));

function problemsOf(error) {
  if (error.kind !== "input") throw error;
  return error.problems;
}

/** The last figures stay on the screen, dimmed, until the new ones come. */
async function predict(inputs) {
  const asked = { ...inputs, job: null, problems: null, language: language() };
  update({ prediction: asked });
  const outcome = await run(asked).catch((error) => ({
    result: null,
    problems: problemsOf(error),
  }));
  if (state.prediction === asked) update({ prediction: { ...asked, ...outcome } });
}

export const predictFrom = (form) => predict({ files: { form }, options: {} });

/** `changes` has more `files` or more `options`. */
export function repredict({ files, options } = {}) {
  const before = state.prediction;
  return predict({
    ...before,
    files: { ...before.files, ...files },
    options: { ...before.options, ...options },
  });
}

export function downloadPrediction(format) {
  const { prediction } = state;
  const name = t("{name} - reliability", { name: stem(prediction.files.form) });
  return downloadResult(prediction, name, format);
}

export async function sendToKit() {
  const { prediction } = state;
  try {
    const study = await run(prediction, { spares: true });
    if (!(await mayLeave())) return;
    openRead(prediction.files.form, study.result.spares_form);
    update({ origin: study });
  } catch (error) {
    update({ prediction: { ...prediction, problems: problemsOf(error) } });
  }
}

export const downloadTemplate = async (name) =>
  saveFile(await send("GET", `page/templates/${name}`), `${name}.xlsx`);

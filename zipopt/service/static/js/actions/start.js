// The ways to begin: a file, an example or an empty table.

import { ask, send, withFiles } from "../api.js";
import { state, update } from "../store.js";
import { language, t } from "../text.js";
import { mayLeave } from "./archive.js";
import { GOALS, isBlank, openForm, replaceLines } from "./form.js";
import { goTo } from "./shell.js";

const USUAL_GOAL = { availability: 0.95 };

export const stem = (file) => file.name.replace(/\.\w+$/, "");

const read = (file, options) =>
  ask("POST", "page/review", { body: withFiles({ form: file }, options) });

export const exampleFile = async ({ name, file }) =>
  new File([await (await send("GET", `page/examples/${name}`)).blob()], file);

export function openRead(file, { lines, settings }, untouched = false) {
  const goal = GOALS.some((key) => key in settings) ? {} : USUAL_GOAL;
  const name = (settings.product || stem(file)).slice(0, 200);
  openForm({ name, lines, settings: { ...goal, ...settings }, untouched });
}

/** Show how a file is read under these options. `pasted` cells are for the open form. */
export async function review(file, options = {}, pasted = false) {
  const asked = { file, options, pasted, language: language() };
  const upload = {
    ...asked,
    found: state.upload?.file === file ? state.upload.found : null,
    reading: true,
  };
  update({ upload });
  goTo("review");
  let outcome;
  try {
    outcome = { found: await read(file, options) };
  } catch (error) {
    const problems = error.problems?.length ? error.problems : [{ message: error.message }];
    outcome = { found: { sheets: [], columns: [], lines: [], warnings: [], problems } };
  }
  if (state.upload === upload) update({ upload: { ...asked, ...outcome } });
}

export async function acceptUpload() {
  const { file, found, pasted } = state.upload;
  if (pasted && state.form.lines.every(isBlank)) {
    replaceLines(found.lines);
    goTo("workbench");
  } else if (await mayLeave()) {
    openRead(file, found);
  }
}

/** Open a file that is known to be a good form. */
export async function openFile(file) {
  if (await mayLeave()) openRead(file, await read(file), true);
}

export async function openEmpty() {
  if (await mayLeave())
    openForm({ name: t("New project"), lines: [], settings: USUAL_GOAL, untouched: true });
}

// The frame around the screens: messages, dialogs, the address, the language and signing in.

import { ask, send } from "../api.js";
import { state, update } from "../store.js";
import { capitalized, t } from "../text.js";

const TOAST_MS = 5000;
let lastUser = null;

export function notify(text, kind = "good") {
  const toast = { text: capitalized(text), kind };
  update({ toast });
  if (kind === "good") setTimeout(() => state.toast === toast && update({ toast: null }), TOAST_MS);
}

/** Do something at the user's wish, and tell them if it fails. */
export async function attempt(action) {
  try {
    return await action();
  } catch (error) {
    if (!error.kind) console.error(error);
    if (error.kind === "cancelled") notify(t("Cancelled."));
    else if (error.kind !== "sign-in") notify(error.message, "bad");
  }
}

/** Show a dialog. It calls `close(answer)`, and this resolves to the answer. */
export function openDialog(Content, props = {}) {
  return new Promise((resolve) => {
    const close = (answer) => {
      update({ dialog: null });
      resolve(answer);
    };
    update({ dialog: { Content, props: { ...props, close } } });
  });
}

export function goTo(screen) {
  update({ screen, toast: null });
  const address =
    screen === "workbench" && state.project ? `#project/${state.project.id}` : `#${screen}`;
  if (location.hash !== address) history.pushState(null, "", address);
}

export async function loadSession(lang = localStorage.getItem("language")) {
  const session = await ask("GET", "page/session", { query: { lang } });
  const query = { lang: session.language };
  const catalogue = session.admitted
    ? await ask("GET", "page/catalogue", { query })
    : state.catalogue;
  lastUser = session.user ?? lastUser;
  document.documentElement.lang = session.language;
  update({ session, catalogue, toast: null });
}

export function setLanguage(lang) {
  localStorage.setItem("language", lang);
  update({ failure: null }); // it is worded in the other language
  return loadSession(lang);
}

export async function signIn(name, password) {
  const before = lastUser;
  await send("POST", "page/session", { body: { name, password } });
  await loadSession();
  // Work on the page outlives an expired session, but is not handed to someone else.
  if (before && before !== state.session.user) startAfresh();
}

export async function signOut() {
  await send("DELETE", "page/session");
  startAfresh();
}

function startAfresh() {
  update({ form: null, screen: "projects" });
  location.replace(location.pathname);
}

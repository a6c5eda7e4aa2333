import { attempt, signIn } from "../actions/shell.js";
import { html, useState } from "../lib.js";
import { state } from "../store.js";
import { capitalized, t } from "../text.js";
import { Labelled } from "../widgets/controls.js";
import { Notice } from "../widgets/panels.js";

export function SignIn({ onDone }) {
  const [refusal, setRefusal] = useState(null);
  async function submit(event) {
    event.preventDefault();
    const { name, password } = Object.fromEntries(new FormData(event.target));
    try {
      await signIn(name, password);
      await attempt(onDone);
    } catch (error) {
      setRefusal(capitalized(error.message));
    }
  }
  return html`
    <form class="card sign-in" method="post" onSubmit=${submit}>
      <h1>${t("Sign in to zipopt")}</h1>
      ${
        state.form &&
        html`
          <${Notice}>${t("Your session has ended. Sign in again: your work is kept.")}<//>
        `
      }
      <${Labelled} label=${t("Account")}>
        <input name="name" required autofocus autocomplete="username" />
      <//>
      <${Labelled} label=${t("Password")}>
        <input name="password" type="password" required autocomplete="current-password" />
      <//>
      ${
        refusal &&
        html`
          <${Notice} kind="bad">${refusal}<//>
        `
      }
      <button class="primary">${t("Sign in")}</button>
      <small>${t("Accounts are made by whoever runs this service.")}</small>
    </form>
  `;
}

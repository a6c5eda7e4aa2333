// Dialogs that ask one thing.

import { html, useState } from "../lib.js";
import { capitalized, moment, t } from "../text.js";
import { Button, Labelled } from "../widgets/controls.js";
import { Dialog } from "../widgets/panels.js";

export function LeaveDialog({ name, close }) {
  const actions = html`
    <${Button} kind="primary" onClick=${() => close("save")}>${t("Save")}<//>
    <${Button} onClick=${() => close("discard")}>${t("Do not save")}<//>
  `;
  return html`
    <${Dialog} title=${t("Save the changes?")} close=${close} actions=${actions}>
      <p>${t("«{name}» has changes that are not in the archive.", { name })}</p>
    <//>
  `;
}

/** `newer` is the revision that came first, if the project can still be saved to. */
export function ConflictDialog({ message, newer, close }) {
  const actions = html`
    <${Button} kind="primary" onClick=${() => close("copy")}>${t("Save as a copy")}<//>
    ${
      newer &&
      html`
        <${Button} onClick=${() => close("next")}>${t("Save as the next revision")}<//>
      `
    }
  `;
  return html`
    <${Dialog} title=${t("Your changes are not saved yet")} close=${close} actions=${actions}>
      <p>${capitalized(message)}</p>
      ${
        newer &&
        html`
          <p>
            ${t(
              "The two are not merged. Revision {revision} of {time} stays in the history either way.",
              {
                revision: newer.revision,
                time: moment(newer.saved_at),
              },
            )}
            ${" "}
            <a href="#project/${newer.id}" target="_blank">${t("Look at it in a new tab")}</a>
          </p>
        `
      }
    <//>
  `;
}

export function NoteDialog({ close }) {
  const [note, setNote] = useState("");
  const actions = html`
    <${Button} kind="primary" onClick=${() => close({ note })}>${t("Save")}<//>
  `;
  return html`
    <${Dialog} title=${t("Save with a note")} close=${close} actions=${actions}>
      <${Labelled} label=${t("What is new in this revision")}>
        <textarea
          rows="3"
          maxlength="2000"
          onInput=${({ target }) => setNote(target.value)}
        ></textarea>
      <//>
    <//>
  `;
}

// Blocks that show something: dialogs, notices, figures and plain tables.

import { html, useLayoutEffect, useRef } from "../lib.js";
import { state } from "../store.js";
import { capitalized, fixed, t } from "../text.js";

const MOST_PROBLEMS = 100;

export function Dialog({ title, close, actions, wide = false, children }) {
  const dialog = useRef();
  useLayoutEffect(() => dialog.current.showModal(), []);
  return html`
    <dialog ref=${dialog} class=${wide ? "wide" : ""} aria-label=${title} onCancel=${() => close()}>
      <h2>${title}</h2>
      <div class="dialog-body">${children}</div>
      <footer>
        ${actions}
        <button type="button" onClick=${() => close()}>
          ${actions ? t("Cancel") : t("Close")}
        </button>
      </footer>
    </dialog>
  `;
}

/** `kind` is good, warning, bad or info. */
export const Notice = ({ kind = "info", children }) => html`
  <div class="notice ${kind}" role=${kind === "bad" ? "alert" : "status"}>${children}</div>
`;

export const Empty = ({ title, children }) => html`
  <div class="empty">
    <h2>${title}</h2>
    ${children}
  </div>
`;

export const Figure = ({ name, label, value, note, tone = "" }) => html`
  <div class="figure ${tone}" data-figure=${name}>
    <span>${label}</span>
    <strong>${value}</strong>
    <small>${note}</small>
  </div>
`;

/** `columns` are `{ title, cell(row, index), number }`. */
export const Table = ({ columns, rows }) => html`
  <table>
    <thead>
      <tr>
        ${columns.map(
          ({ title, number }) => html`
            <th class=${number ? "number" : ""}>${title}</th>
          `,
        )}
      </tr>
    </thead>
    <tbody>
      ${rows.map(
        (row, index) => html`
          <tr key=${row.id}>
            ${columns.map(
              ({ cell, number }) => html`
                <td class=${number ? "number" : ""}>${cell(row, index)}</td>
              `,
            )}
          </tr>
        `,
      )}
    </tbody>
  </table>
`;

/** The server's messages name the command line's flags. The page has labels instead. */
export function worded(message) {
  const { settings, prediction_settings: groups } = state.catalogue;
  if (state.screen === "reliability") return withLabels(message, Object.values(groups).flat());
  return withLabels(message, Object.values(settings), {
    ...{
      from: t("Availability from"),
      to: t("to"),
      points: t("Points"),
      precision: t("Precision"),
    },
    ...{
      seed: t("Seed"),
      sheet: t("Sheet"),
      column: t("Read as"),
      unit: t("Unit"),
      "rate-unit": t("Unit"),
    },
    ...{ decimal: t("Decimal mark"), encoding: t("Encoding") },
    "aligned-periods": t("Refill all single kits on one date"),
  });
}

function withLabels(message, fields, others = {}) {
  const labels = {
    ...Object.fromEntries(fields.map(({ key, title }) => [key.replaceAll("_", "-"), title])),
    ...others,
  };
  return message.replace(/--([a-z-]+)/g, (flag, name) =>
    labels[name] ? `«${labels[name]}»` : flag,
  );
}

function placed({ row, field, message, text, column, sheet }) {
  if (column || sheet) return text; // a place in a file
  const title = state.catalogue.fields[field]?.title;
  const place = [row != null && t("row {row}", { row }), title && `«${title}»`]
    .filter(Boolean)
    .join(", ");
  return place ? `${place}: ${message}` : message;
}

/** With `onPick`, a problem that has a row leads to it. */
export function Problems({ problems, kind = "bad", title, onPick }) {
  if (!problems?.length) return null;
  const item = (problem) => {
    const text = capitalized(worded(placed(problem)));
    const link = onPick && problem.row != null;
    return html`
      <li>
        ${
          link
            ? html`
                <button class="link" onClick=${() => onPick(problem)}>${text}</button>
              `
            : text
        }
      </li>
    `;
  };
  const more = problems.length - MOST_PROBLEMS;
  return html`
    <${Notice} kind=${kind}>
      <div class="problems">
        ${
          title &&
          html`
            <strong>${title}</strong>
          `
        }
        <ul>
          ${problems.slice(0, MOST_PROBLEMS).map(item)}
          ${
            more > 0 &&
            html`
              <li>${t("And more: {count}.", { count: fixed(more) })}</li>
            `
          }
        </ul>
      </div>
    <//>
  `;
}

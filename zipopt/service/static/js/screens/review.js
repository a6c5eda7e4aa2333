// How an uploaded file was read, with the means to correct that.

import { goTo } from "../actions/shell.js";
import { acceptUpload, review } from "../actions/start.js";
import { html, useEffect } from "../lib.js";
import { state } from "../store.js";
import { fixed, language, t } from "../text.js";
import { Button, Labelled, Select } from "../widgets/controls.js";
import { Notice, Table } from "../widgets/panels.js";
import { Problems } from "../widgets/problems.js";

const ENCODINGS = ["utf-8", "utf-16", "cp1251", "cp866"];

function reread(changes) {
  const { file, options, pasted } = state.upload;
  return review(file, { ...options, ...changes }, pasted);
}

/** Columns whose figures cannot be read until a unit is chosen, which the table cannot do. */
const withoutUnit = ({ columns }) =>
  columns.filter(
    ({ key, unit, samples }) =>
      !unit && samples.length && state.catalogue.fields[key]?.units.length,
  );

function assign({ letter, key: before }, key) {
  const { options, found } = state.upload;
  // The other columns are pinned, or the reader might guess them afresh.
  const columns = Object.fromEntries(
    Object.keys(state.catalogue.fields).map((field) => [field, ""]),
  );
  for (const other of found.columns)
    if (other.key && other.letter !== letter) columns[other.key] = other.letter;
  const units = Object.entries(options.units ?? {}).filter(
    ([field]) => field !== key && field !== before,
  );
  return reread({
    columns: { ...columns, ...(key && { [key]: letter }) },
    units: Object.fromEntries(units),
  });
}

function fieldCell(column) {
  const fields = Object.values(state.catalogue.fields).map(({ key, title }) => ({
    value: key,
    label: title,
  }));
  return html`
    <${Select}
      aria-label="${t("Read as")} ${column.letter}"
      class=${column.key ? "" : "idle"}
      value=${column.key ?? ""}
      choices=${[{ value: "", label: t("Carry through as it is") }, ...fields]}
      onChange=${(key) => assign(column, key)}
    />
  `;
}

function unitCell({ key, unit, letter }) {
  const units = state.catalogue.fields[key]?.units ?? [];
  if (units.length < 2) return unit;
  const known = units.find(({ label }) => label === unit);
  return html`
    <${Select}
      aria-label="${t("Unit")} ${letter}"
      aria-invalid=${!unit}
      value=${known?.value ?? ""}
      choices=${known ? units : [{ value: "", label: unit ?? t("Choose the unit") }, ...units]}
      onChange=${(name) => name && reread({ units: { ...state.upload.options.units, [key]: name } })}
    />
  `;
}

function FileOptions({ file, found, options }) {
  const choose = (label, key, value, choices) => html`
    <${Labelled} label=${label}>
      <${Select}
        value=${value ?? ""}
        choices=${choices}
        onChange=${(to) => reread({ [key]: to || null, ...(key !== "decimal" && { columns: null, units: null }) })}
      />
    <//>
  `;
  const named = (names) => names.map((name) => ({ value: name, label: name }));
  const automatic = { value: "", label: t("automatic") };
  const marks = [
    automatic,
    { value: "comma", label: t("comma: 1,5") },
    { value: "point", label: t("point: 1.5") },
  ];
  return html`
    ${found.sheets.length > 0 && choose(t("Sheet"), "sheet", found.sheet, [automatic, ...named(found.sheets)])}
    ${/\.[ct]sv$/i.test(file.name) && choose(t("Encoding"), "encoding", options.encoding, [automatic, ...named(ENCODINGS)])}
    ${choose(t("Decimal mark"), "decimal", options.decimal, marks)}
  `;
}

function Findings(found) {
  const { problems, warnings, lines } = found;
  const unitless = withoutUnit(found).map(({ key }) => key);
  const message = t("choose the unit below. A wrong one would spoil every figure.");
  const general = problems
    .filter(({ row }) => row == null)
    .map((problem) => (unitless.includes(problem.field) ? { ...problem, message } : problem));
  const inCells = problems.filter(({ row }) => row != null);
  const count = { count: fixed(lines.length) };
  return html`
    <${Problems} problems=${general} />
    <${Problems}
      problems=${inCells}
      title=${t("Errors in cells: {count}. You can mend them in the table.", { count: fixed(inCells.length) })}
    />
    <${Problems} problems=${warnings} kind="warning" />
    ${
      !problems.length &&
      html`
        <${Notice} kind="good">
          ${t("Lines read: {count}. Check the units: a wrong one can be a millionfold error.", count)}
        <//>
      `
    }
  `;
}

export function Review() {
  const { file, found, reading, pasted } = state.upload;
  useEffect(() => void (state.upload.language !== language() && reread({})), [language()]);
  const columns = [
    { title: t("Column"), cell: ({ letter }) => letter },
    { title: t("Heading in the file"), cell: ({ heading }) => heading },
    {
      title: t("First values"),
      cell: ({ samples }) => html`
        <small class="samples">${samples.join(" · ")}</small>
      `,
    },
    { title: t("Read as"), cell: fieldCell },
    { title: t("Unit"), cell: unitCell },
  ];
  return html`
    <main class="page">
      <section class="card review" aria-busy=${Boolean(reading)}>
        <div class="toolbar">
          <h1>${t("How «{name}» was read", { name: file.name })}</h1>
          <span class="spring" />
          <${Button} onClick=${() => goTo(pasted ? "workbench" : "projects")}>${t("Cancel")}<//>
          <${Button}
            kind="primary"
            disabled=${reading || !found.columns.length || withoutUnit(found).length > 0}
            onClick=${acceptUpload}
          >
            ${t("Open in the table")}
          <//>
        </div>
        ${
          found
            ? html`
                <${Findings} ...${found} />
                <div class="toolbar"><${FileOptions} ...${state.upload} /></div>
                ${
                  found.columns.length > 0 &&
                  html`
                    <${Table} columns=${columns} rows=${found.columns} />
                  `
                }
              `
            : html`
                <progress />
              `
        }
      </section>
    </main>
  `;
}

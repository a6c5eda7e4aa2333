// Reliability from a parts list, and on to a kit.

import * as actions from "../actions/prediction.js";
import { attempt } from "../actions/shell.js";
import { exampleFile } from "../actions/start.js";
import { html, useEffect, useMemo, useState } from "../lib.js";
import { state } from "../store.js";
import { capitalized, figure, fixed, language, percent, probability, t } from "../text.js";
import { Button, Downloads, FieldInput, FileButton, Search, Tabs } from "../widgets/controls.js";
import { SortedGrid, figureColumn, nameColumn } from "../widgets/grid.js";
import { Figure, Met, Table } from "../widgets/panels.js";
import { Problems } from "../widgets/problems.js";
import { hours } from "./indicators.js";
import { ReliabilityCharts, perMillion } from "./reliability-charts.js";

const accepted = () => state.catalogue.suffixes.join();

function Beginnings() {
  const example = (one) => html`
    <${Button} name=${one.name} onClick=${async () => actions.predictFrom(await exampleFile(one))}>
      ${one.file}
    <//>
  `;
  return html`
    <main class="page">
      <div class="beginnings">
        <section class="card">
          <h2>${t("From your parts list")}</h2>
          <p>
            ${t("Units, modules and parts, with their types, loads and temperatures. The result can go on to a kit.")}
          </p>
          <${FileButton}
            kind="primary"
            name="parts"
            accept=${accepted()}
            onFile=${actions.predictFrom}
          >
            ${t("Upload a parts list")}
          <//>
        </section>
        <section class="card">
          <h2>${t("Templates for Excel")}</h2>
          <${Button} onClick=${() => actions.downloadTemplate("parts")}>${t("Parts list")}<//>
          <${Button} onClick=${() => actions.downloadTemplate("handbook")}>
            ${t("Your own handbook")}
          <//>
          <${Button} onClick=${() => actions.downloadTemplate("grades")}>${t("Process grades")}<//>
        </section>
        <section class="card">
          <h2>${t("From an example")}</h2>
          ${state.catalogue.examples.filter((one) => one.parts_list).map(example)}
        </section>
      </div>
    </main>
  `;
}

function Inputs({ files, options, result, job }) {
  const file = (key, label) => html`
    <div class="file-row">
      <${FileButton}
        name=${key}
        accept=${accepted()}
        onFile=${(chosen) => actions.repredict({ files: { [key]: chosen } })}
      >
        <small>${label}</small>
        <span>${files[key]?.name ?? t("Add a file…")}</span>
      <//>
      ${
        files[key] &&
        key !== "form" &&
        html`
          <${Button}
            aria-label=${t("Remove")}
            onClick=${() => actions.repredict({ files: { [key]: null } })}
          >
            ×
          <//>
        `
      }
    </div>
  `;
  const setting = (field) => html`
    <${FieldInput}
      field=${{ ...field, choices: field.choices.length ? [{ value: "", label: "" }, ...field.choices] : [] }}
      value=${options[field.key]}
      onChange=${(value) => attempt(() => actions.repredict({ options: { [field.key]: value } }))}
    />
  `;
  const titles = {
    conditions: t("Conditions"),
    requirements: t("Requirements"),
    production: t("Production quality"),
    spares: t("For the kit"),
  };
  return html`
    <aside class="settings">
      <div class="settings-list">
        <h3>${t("Files")}</h3>
        ${file("form", t("Parts list"))} ${file("temperatures", t("Temperatures"))}
        ${file("handbook", t("Your own handbook"))} ${file("grades", t("Process grades"))}
        <h3>${t("Settings")}</h3>
        <small>${t("What you leave empty is taken from the file.")}</small>
        ${Object.entries(state.catalogue.prediction_settings).map(
          ([group, fields]) => html`
            <details>
              <summary>${titles[group]}</summary>
              ${fields.map(setting)}
            </details>
          `,
        )}
      </div>
      <div class="settings-actions">
        <${Button} kind="primary large" disabled=${!job || !result} onClick=${actions.sendToKit}>
          ${t("Send to a kit")}
        <//>
      </div>
    </aside>
  `;
}

function Totals({ result }) {
  const all = [
    ["rate_per_h", t("Failure rate"), perMillion, t("10⁻⁶ per h")],
    result.has_standby_rates && [
      "standby_rate_per_h",
      t("On standby"),
      perMillion,
      t("10⁻⁶ per h"),
    ],
    ["mttf_h", t("Mean time to failure"), hours, result.redundant && t("with redundancy")],
    ["restoration_h", t("Restoration time"), hours],
    ["availability", t("Availability"), probability],
  ];
  const card = ([key, label, format, note]) => html`
    <${Figure} name=${key} label=${label} value=${format(result[key])} note=${note} />
  `;
  const met = result.requirements.filter((one) => one.met).length;
  const tone = result.met == null ? "" : result.met ? "good" : "bad";
  return html`
    <div class="figures">
      ${all.filter((one) => one && result[one[0]] != null).map(card)}
      ${
        result.requirements.length > 0 &&
        html`
          <${Figure}
            label=${t("Requirements met")}
            tone=${tone}
            value=${t("{met} of {all}", { met, all: result.requirements.length })}
          />
        `
      }
    </div>
  `;
}

function Verdict({ result }) {
  const calculated = ({ value, required }) =>
    value > 0.9 && value < 1 ? probability(value, required) : figure(value, 5);
  const verdict = ({ met }) => (met == null ? t("cannot be checked") : Met({ met }));
  const requirements = [
    { title: t("Requirement"), cell: ({ title }) => capitalized(title) },
    { title: t("Required"), number: true, cell: ({ required }) => figure(required, 12) },
    { title: t("Calculated"), number: true, cell: calculated },
    { cell: verdict },
  ];
  const times = [
    { title: t("Time, h"), cell: ({ time_h }) => figure(time_h, 12) },
    { title: t("Probability of no failure"), cell: ({ reliability }) => probability(reliability) },
  ];
  return html`
    ${
      result.requirements.length > 0 &&
      html`
        <${Table} columns=${requirements} rows=${result.requirements} />
      `
    }
    <${Table} columns=${times} rows=${result.reliability} />
  `;
}

function Parts({ result }) {
  const [query, setQuery] = useState("");
  const rows = useMemo(
    () => result.lines.map((line) => ({ ...line, part_number: line.path })),
    [result],
  );
  const words = (key, title, width) => ({
    ...nameColumn((line) => String(rows[line][key] ?? "")),
    key,
    title,
    width,
    grow: 2,
  });
  const of = (key) => (line) => rows[line][key];
  const columns = [
    words("path", t("Designator"), 120),
    words("name", t("Name"), 170),
    figureColumn("quantity", t("Quantity"), of("quantity"), fixed, { width: 70 }),
    figureColumn("share", t("Contribution"), of("share"), percent, {
      style: "bars",
      bar: of("share"),
    }),
    figureColumn("rate", t("Failure rate"), of("rate_per_1e6h"), figure, { unit: t("10⁻⁶ per h") }),
    figureColumn("standby", t("On standby"), of("standby_rate_per_1e6h"), figure, {
      unit: t("10⁻⁶ per h"),
    }),
    figureColumn("load", t("Load"), of("load"), figure, { width: 70 }),
    figureColumn("temperature", t("Temperature, °C"), of("temperature_c"), figure),
  ];
  return html`
    <div class="toolbar">
      <${Search} value=${query} onChange=${setQuery} placeholder=${t("Find a part")} />
    </div>
    <${SortedGrid} key=${result} rows=${rows} columns=${columns} query=${query} />
  `;
}

const Warnings = ({ result }) =>
  result.warnings.length
    ? html`
        <div class="roomy"><${Problems} problems=${result.warnings} kind="warning" /></div>
      `
    : t("There are no warnings.");

export function Reliability() {
  const [tab, setTab] = useState("charts");
  useEffect(() => {
    if (state.prediction && state.prediction.language !== language()) attempt(actions.repredict);
  }, [language()]);
  if (!state.prediction)
    return html`
      <${Beginnings} />
    `;
  const { result, job, problems } = state.prediction;
  const tabs = [
    { value: "charts", label: t("Charts"), view: ReliabilityCharts },
    { value: "verdict", label: t("Requirements"), view: Verdict },
    { value: "parts", label: t("Parts"), view: Parts },
    {
      value: "warnings",
      label: t("Warnings"),
      view: Warnings,
      count: result?.warnings.length,
      tone: "warning",
    },
  ];
  return html`
    <main class="workbench">
      <${Inputs} ...${state.prediction} />
      <section class="desk">
        <div class="desk-top">
          <${Tabs} value=${tab} choices=${tabs} onChange=${setTab} />
          <span class="spring" />
          <${Downloads} disabled=${!job} onDownload=${actions.downloadPrediction} />
        </div>
        <div class="desk-body ${job ? "" : "stale"}">
          <div class=${result ? "findings" : "roomy"}><${Problems} problems=${problems} /></div>
          ${
            result &&
            html`
              <${Totals} result=${result} />
              <${tabs.find(({ value }) => value === tab).view} result=${result} />
            `
          }
        </div>
      </section>
    </main>
  `;
}

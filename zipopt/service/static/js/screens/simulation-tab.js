// The kit's calculated figures against a simulation of its failures and deliveries.

import { currentKit, simulate, stockKeys } from "../actions/kit.js";
import { downloadResult } from "../api.js";
import { html, useState } from "../lib.js";
import { state } from "../store.js";
import { figure, fixed, percent, probability, t } from "../text.js";
import { Button, Checkbox, Downloads, Labelled, NumberInput, Select } from "../widgets/controls.js";
import { SortedGrid, figureColumn, nameColumn } from "../widgets/grid.js";
import { Empty, Figure, Notice } from "../widgets/panels.js";
import { Problems, useInLanguage } from "../widgets/problems.js";
import { availabilityOf, hours, requiredOf } from "./indicators.js";
import { stockTitle } from "./kit-tab.js";

const TONES = { confirmed: "good", "not-confirmed": "bad" };

function columnsOf(result) {
  const [{ lines }, stocks] = [result, stockKeys(result)];
  const of = (key) => (line) => lines[line][key];
  const precise = (value) => fixed(value, 6);
  const outside = (line) => {
    const {
      availability_calculated: value,
      availability_low: low,
      availability_high: high,
    } = lines[line];
    return (
      (value < low || value > high) && {
        kind: "warning",
        text: t("Outside the interval. By chance alone, some lines are."),
      }
    );
  };
  const availability = (key, title, more) =>
    figureColumn(key, title, of(key), precise, { unit: t("availability"), width: 110, ...more });
  return [
    nameColumn(of("name")),
    ...stocks.map((key) => figureColumn(key, stockTitle(key, stocks.length > 1), of(key), fixed)),
    availability("availability_calculated", t("Calculated"), { mark: outside }),
    availability("availability", t("Simulated")),
    availability("availability_low", t("Lower bound")),
    availability("availability_high", t("Upper bound")),
    figureColumn("shortages", t("Shortages seen"), of("shortages"), fixed, { width: 100 }),
  ];
}

function Outcome({ simulation }) {
  const result = useInLanguage(simulation);
  const interval = (key, format) =>
    t("{level} interval: {low} to {high}", {
      level: percent(result.confidence, 0),
      low: format(result[`${key}_low`]),
      high: format(result[`${key}_high`]),
    });
  const { calculated } = result;
  const availability = (value) => probability(value, requiredOf(calculated));
  return html`
    <div class="figures">
      <${Figure}
        name="simulated"
        label=${t("Simulated availability")}
        value=${availability(result.availability)}
        note=${interval("availability", availability)}
        tone=${TONES[result.verdict]}
      />
      <${Figure}
        label=${t("Calculated availability")}
        value=${availabilityOf(calculated)}
        note=${result.agrees ? t("agrees with the simulation") : t("differs from the simulation")}
      />
      <${Figure}
        label=${t("Simulated delay")}
        value=${hours(result.mean_delay_h)}
        note=${interval("mean_delay_h", figure)}
      />
      <${Figure}
        label=${t("Calculated delay")}
        value=${hours(calculated.mean_delay_h)}
        note=${t("failures simulated: {count}", { count: fixed(result.failures) })}
      />
    </div>
    <${Notice} kind=${TONES[result.verdict] ?? "info"}>${result.conclusion}<//>
    <${SortedGrid} rows=${result.lines} columns=${columnsOf(result)} />
    <div class="findings">
      <${Problems} problems=${result.warnings} kind="warning" />
      <details>
        <summary>${t("What the simulation assumes")}</summary>
        <ul>
          ${result.assumptions.map(
            (text) => html`
              <li>${text}</li>
            `,
          )}
        </ul>
      </details>
    </div>
  `;
}

export function SimulationTab() {
  const kit = currentKit();
  const simulation = kit && state.simulation?.kit === kit.result ? state.simulation : null;
  const [options, setOptions] = useState(simulation?.options ?? { seed: 0, delivery: "own" });
  if (!kit) {
    return html`
      <${Empty} title=${t("No kit to verify")}>
        <p>${t("Optimise first, or evaluate the form's stock.")}</p>
      <//>
    `;
  }
  const bound = (key) => ({
    value: options[key],
    onChange: (value) => setOptions({ ...options, [key]: value }),
  });
  const download = (format) => downloadResult(simulation, t("{name} - simulation", state), format);
  return html`
    <div class="toolbar inline">
      <${Labelled}
        label=${t("Precision")}
        hint=${t("Half the width of the availability's interval, such as 0.002")}
      >
        <${NumberInput} ...${bound("precision")} placeholder=${t("auto")} />
      <//>
      <${Labelled} label=${t("Delivery times")}>
        <${Select} ...${bound("delivery")} choices=${state.catalogue.deliveries} />
      <//>
      <${Labelled} label=${t("Seed")} hint=${t("The same seed repeats the same run")}>
        <${NumberInput} ...${bound("seed")} />
      <//>
      <${Button} kind="primary" onClick=${() => simulate({ ...options, seed: options.seed ?? 0 })}>
        ${t("Simulate")}
      <//>
      <span class="spring" />
      <${Downloads} disabled=${!simulation} onDownload=${download} />
    </div>
    ${
      kit.form.settings.structure === "two-level" &&
      html`
        <${Checkbox} ...${bound("aligned_periods")}>${t("Refill all single kits on one date")}<//>
      `
    }
    ${
      simulation
        ? html`
            <${Outcome} simulation=${simulation} />
          `
        : html`
            <${Empty} title=${t("Verify the kit")}>
              <p>
                ${t("The simulation plays out failures and deliveries, and shares no formula with the calculation.")}
              </p>
            <//>
          `
    }
  `;
}

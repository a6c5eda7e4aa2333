// The structure, the goal and the other settings of the open form.

import { GOALS, setGoal, setSettings, setStructure } from "../actions/form.js";
import { evaluate, optimize } from "../actions/kit.js";
import { html, useState } from "../lib.js";
import { state } from "../store.js";
import { capitalized, t } from "../text.js";
import { Button, Checkbox, FieldInput, NumberInput, Select } from "../widgets/controls.js";
import { Diagram } from "../widgets/diagram.js";
import { worded } from "../widgets/problems.js";

const MAIN = ["structure", "products", "resource", "top_up", ...GOALS];
const OF_TWO_LEVELS = ["coupling", "max_group_delay"];

export const resourceUnit = (resource) =>
  ({ mass: t("kg"), volume: t("m³"), count: t("pcs") })[resource] ?? t("RUB");

export const structureName = (structure) =>
  state.catalogue.settings.structure.choices.find(({ value }) => value === structure).label;

function Fault({ name }) {
  const problems = state.check?.form === state.form ? state.check.problems : [];
  const problem = problems.find(({ field, row }) => field === name && row == null);
  return (
    problem &&
    html`
      <small class="fault" role="alert">${capitalized(worded(problem.message))}</small>
    `
  );
}

function Setting({ name }) {
  const field = state.catalogue.settings[name];
  const value = state.form.settings[name] ?? field.choices[0]?.value;
  return html`
    <${FieldInput} field=${field} value=${value} onChange=${(to) => setSettings({ [name]: to })} />
    <${Fault} name=${name} />
  `;
}

function Goal() {
  const [{ settings }, fields] = [state.form, state.catalogue.settings];
  const [wanted, setWanted] = useState("availability");
  const goal = GOALS.find((key) => key in settings) ?? wanted;
  const choose = (key) => {
    setWanted(key);
    setGoal(key, null);
  };
  const unit = { delay: fields.delay.unit, budget: resourceUnit(settings.resource) }[goal];
  const labels = {
    availability: t("Availability"),
    delay: t("Mean delay"),
    budget: fields.budget.title,
  };
  const choices = GOALS.map((key) => ({ value: key, label: labels[key] }));
  return html`
    <${Select} aria-label=${t("Goal")} value=${goal} choices=${choices} onChange=${choose} />
    <div class="goal" title=${fields[goal].hint}>
      <span>${goal === "availability" ? t("at least") : t("at most")}</span>
      <${NumberInput}
        name="goal"
        aria-label=${fields[goal].title}
        value=${settings[goal]}
        onChange=${(value) => {
          setWanted(goal);
          setGoal(goal, value);
        }}
      />
      ${
        unit &&
        html`
          <span>${unit}</span>
        `
      }
    </div>
    <${Fault} name=${goal} />
  `;
}

export function Settings() {
  const [{ settings }, fields] = [state.form, state.catalogue.settings];
  const structure = settings.structure ?? "single";
  const rest = Object.keys(fields).filter(
    (key) => !MAIN.includes(key) && (structure === "two-level" || !OF_TWO_LEVELS.includes(key)),
  );
  const given = rest.filter((key) => key in settings && key !== "product").length;
  return html`
    <aside class="settings">
      <div class="settings-list">
        <h3>${fields.structure.title}</h3>
        <${Select}
          name="structure"
          aria-label=${fields.structure.title}
          value=${structure}
          choices=${fields.structure.choices.map((one) => ({ ...one, label: capitalized(one.label) }))}
          onChange=${setStructure}
        />
        <${Diagram} structure=${structure} products=${settings.products} />
        ${
          structure !== "single" &&
          html`
            <${Setting} name="products" />
          `
        }
        <h3>${t("Goal")}</h3>
        <${Goal} />
        <${Setting} name="resource" />
        <${Checkbox}
          title=${fields.top_up.hint}
          value=${settings.top_up}
          onChange=${(on) => setSettings({ top_up: on || null })}
        >
          ${fields.top_up.title}
        <//>
        <details>
          <summary>
            ${t("Limits and other settings")}${
              given > 0 &&
              html`
                <span class="count">${given}</span>
              `
            }
          </summary>
          ${rest.map(
            (key) => html`
              <${Setting} key=${key} name=${key} />
            `,
          )}
        </details>
      </div>
      <div class="settings-actions">
        <${Button} kind="primary large" onClick=${optimize}>${t("Optimise")}<//>
        <${Button} onClick=${() => evaluate()}>${t("Evaluate the form's stock")}<//>
      </div>
    </aside>
  `;
}

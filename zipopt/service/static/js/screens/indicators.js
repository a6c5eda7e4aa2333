// A kit's totals against its requirements.

import { html } from "../lib.js";
import { state } from "../store.js";
import { figure, fixed, money, probability, signed, smallPercent, t } from "../text.js";
import { Figure } from "../widgets/panels.js";
import { resourceUnit } from "./settings.js";

export const amountOf = (value, resource = "cost") =>
  `${resource === "cost" ? money(value) : figure(value, 7)} ${resourceUnit(resource)}`;

export const hours = (value) => t("{value} h", { value: figure(value) });

export const requiredOf = (kit) =>
  kit.requirements.find(({ setting }) => setting === "availability")?.required;

export const availabilityOf = (kit) => probability(kit.availability, requiredOf(kit));

export const availabilityStep = (size) => fixed(size, size < 5e-5 ? 6 : 4);

/** The figures worth showing, each with the settings that may limit it. */
function figuresOf(kit, { resource }) {
  const limits = (own, limit) => [limit, own === resource && "budget"];
  const topUp = "purchase_cost" in kit;
  const all = [
    ["availability", t("Availability"), () => availabilityOf(kit), ["availability"]],
    ["purchase_cost", t("Purchase"), amountOf, limits("cost", "max_cost")],
    ["cost", t("Cost"), amountOf, topUp ? [] : limits("cost", "max_cost")],
    ["mean_delay_h", t("Mean delay"), hours, ["delay"]],
    ["group_mean_delay_h", t("Group kit's delay"), hours, ["max_group_delay"]],
    ["spares", t("Spares"), (value) => amountOf(value, "count"), limits("count")],
    ["mass_kg", t("Mass"), (value) => amountOf(value, "mass"), limits("mass", "max_mass")],
    [
      "volume_m3",
      t("Volume"),
      (value) => amountOf(value, "volume"),
      limits("volume", "max_volume"),
    ],
  ];
  return all.filter(([key]) => kit[key] != null);
}

function verdict({ setting, required, met }, format) {
  const bound = setting === "availability" ? `≥ ${figure(required, 12)}` : `≤ ${format(required)}`;
  return met ? t("✓ required {bound}", { bound }) : t("✗ required {bound}", { bound });
}

export function Indicators({ kit, settings, before }) {
  const card = ([key, label, format, limits]) => {
    const needed = kit.requirements.filter(({ setting }) => limits.includes(setting));
    const change = before && kit[key] - before[key];
    const step = key === "availability" ? availabilityStep : format;
    return html`
      <${Figure}
        name=${key}
        label=${label}
        value=${format(kit[key])}
        tone=${needed.length ? (needed.every(({ met }) => met) ? "good" : "bad") : ""}
        note=${[
          needed.map((one) => verdict(one, format)).join("; "),
          change
            ? html`
                <b>${signed(+change.toPrecision(12), step)}</b>
              `
            : null,
        ]}
      />
    `;
  };
  return html`
    <div class="figures">${figuresOf(kit, settings).map(card)}</div>
  `;
}

/** How the kit was found, and what that proves. */
export function proofOf({ method, optimal, gap }) {
  if (!method) return t("Evaluated, not optimised.");
  if (optimal) return t("Proven optimal.");
  const name = state.catalogue.settings.method.choices.find(({ value }) => value === method)?.label;
  return t("Not proven optimal ({method}): the gap is at most {gap} %.", {
    method: name,
    gap: figure(100 * gap, 2),
  });
}

export function savingOf({ marginal, settings }) {
  if (!(marginal?.saving > 0)) return null;
  const values = {
    amount: amountOf(marginal.saving, settings.resource),
    share: smallPercent(marginal.saving / marginal.amount),
  };
  return t("It saves {amount} ({share}) against marginal analysis.", values);
}
